//! What a case needs of the memory, checked before anything is allocated.

use std::fs::read_to_string;

use crate::case::Case;
use crate::error::Error;
use crate::format;
use crate::parallel::Ranks;

/// Values on the faces are numbered with 32 bits.
const MAX_FACE_NODES_PER_RANK: f64 = 4e9;

/// An estimate for one of `ranks`.
pub(crate) fn needed_bytes(case: &Case, ranks: usize) -> f64 {
    const PROGRAM: f64 = 10e6;
    let d = case.mesh.dimension() as f64;
    let side = case.degree as f64 + 1.0;
    let conserved = d + 1.0 + case.mechanism().species().len() as f64;
    let states = 3.0 * (conserved + 5.0);
    let metrics = d * d + 3.0;
    let position_volume_peak_gamma = 6.0;
    let kept_transport = if case.physics.viscous { 2.0 * (conserved - d) + 1.0 } else { 0.0 };
    let on_faces = 2.0 * d / side * (conserved + d + 2.0);
    let per_node = 8.0 * (states + kept_transport + metrics + position_volume_peak_gamma + on_faces);
    // Every rank divides the whole mesh.
    PROGRAM + per_node * case.node_count() as f64 / ranks as f64 + 48.0 * case.mesh.cell_count() as f64
}

/// The number after `label` in a file of the operating system.
fn number_in(path: &str, label: &str) -> Option<f64> {
    read_to_string(path).ok()?.split_once(label)?.1.split_whitespace().next()?.parse().ok()
}

/// The least of the free memory and the limits of the job and of the process. `None` where they are not known.
fn available_bytes(ranks_here: usize) -> Option<f64> {
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let own_group = groups.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or("/");
    let group_limits = std::path::Path::new(own_group)
        .ancestors()
        .filter_map(|group| number_in(&format!("/sys/fs/cgroup{}/memory.max", group.display()), ""));
    let shared = group_limits
        .chain(number_in("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""))
        .chain(number_in("/proc/meminfo", "MemAvailable:").map(|kibibytes| kibibytes * 1024.0));
    let own = number_in("/proc/self/limits", "Max address space");
    shared.map(|bytes| bytes / ranks_here as f64).chain(own).reduce(f64::min)
}

pub(super) fn check(case: &Case, ranks: Ranks) -> Result<(), Error> {
    let refuse = |cause: String| Err(Error::Input(format!("{}: {cause}", case.name)));
    let needed = needed_bytes(case, ranks.count);
    let nodes = case.node_count();
    if let Some(available) = available_bytes(ranks.here).filter(|&available| needed > available) {
        let needed = format::bytes(needed);
        let available = format::bytes(available);
        return refuse(format!(
            "{nodes} nodes need about {needed} of memory in each process, but {available} is available; use fewer cells, a lower order or more machines"
        ));
    }
    if 3.0 * nodes as f64 / ranks.count as f64 > MAX_FACE_NODES_PER_RANK {
        return refuse(format!("{nodes} nodes are more than one process can number; use more MPI ranks"));
    }
    match case.mesh.cell_count() {
        cells if cells < ranks.count => {
            refuse(format!("{cells} cells are too few for {} ranks", ranks.count))
        }
        _ => Ok(()),
    }
}
