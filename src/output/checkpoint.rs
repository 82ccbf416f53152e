//! Checkpoints. `docs/long-runs.md` gives the format.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use crc32fast::Hasher;
use serde::{Deserialize, Serialize};

use super::files::AtomicFile;
use super::folder::{self, CHECKPOINTS};
use crate::error::Error;
use crate::mesh::Point;
use crate::physics::Thermodynamics;
use crate::simulation::Simulation;
use crate::time::Progress;

const MAGIC: &[u8; 8] = b"IGNIDGCK";
const VERSION: u32 = 1;
const MAX_HEADER_BYTES: u32 = 64 << 20;

/// What a case must share with a checkpoint to continue from it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Identity {
    mechanism: String,
    mesh: String,
    order: usize,
    thermodynamics: String,
}

impl Identity {
    pub fn of(simulation: &Simulation) -> Self {
        let case = &simulation.case;
        let record = simulation.record;
        let thermodynamics =
            Thermodynamics::NAMED.iter().find(|named| named.1 == case.physics.thermodynamics);
        Self {
            mechanism: format!("{} species, {:016x}", record.species, case.mechanism().fingerprint()),
            mesh: format!(
                "{}D, {} cells, {:08x}",
                record.dimension,
                case.mesh.cell_count(),
                case.mesh.fingerprint()
            ),
            order: case.degree,
            thermodynamics: thermodynamics.map_or("", |named| named.0).to_owned(),
        }
    }

    fn parts(&self) -> [(&str, String); 4] {
        let Self { mechanism, mesh, order, thermodynamics } = self.clone();
        [
            ("mechanism", mechanism),
            ("mesh", mesh),
            ("order", order.to_string()),
            ("thermodynamics", thermodynamics),
        ]
    }
}

/// How far a run's results have got.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Bookmark {
    /// Counts the checkpoints.
    pub number: u64,
    pub output_times: Vec<f64>,
    /// The length in bytes of each log, by its file name.
    pub logs: BTreeMap<String, u64>,
    pub front_direction: Option<Point>,
    pub wall_seconds: f64,
}

#[derive(Serialize, Deserialize)]
struct Header {
    identity: Identity,
    /// The settings that the stored time step was measured with.
    step_settings: Vec<f64>,
    progress: Progress,
    initial_totals: Vec<f64>,
    bookmark: Bookmark,
}

fn step_settings(simulation: &Simulation) -> Vec<f64> {
    let case = &simulation.case;
    let timing = simulation.case.timing;
    let switches = [case.physics.viscous, case.physics.stabilized].map(|on| f64::from(u8::from(on)));
    vec![timing.cfl.unwrap_or(0.0), timing.scheme.stages(0.0).count() as f64, switches[0], switches[1]]
}

/// The checkpoints in a folder of results, oldest first.
pub(crate) fn list(results: &Path) -> Vec<(u64, PathBuf)> {
    let mut files = folder::numbered_files(&results.join(CHECKPOINTS), "checkpoint_");
    files.retain(|file| file.1.extension().is_some_and(|extension| extension == "ckpt"));
    files
}

/// Writes a checkpoint, and only then removes all but the one before it.
pub(crate) fn write(
    simulation: &Simulation,
    identity: &Identity,
    bookmark: &Bookmark,
    results: &Path,
) -> Result<(), Error> {
    let header = Header {
        identity: identity.clone(),
        step_settings: step_settings(simulation),
        progress: simulation.stepper.progress.total(simulation.ranks),
        initial_totals: simulation.initial_totals.clone(),
        bookmark: bookmark.clone(),
    };
    let json = serde_json::to_vec(&header).expect("the header holds only strings, numbers and lists");
    let start = [MAGIC, &VERSION.to_le_bytes()[..], &(json.len() as u32).to_le_bytes(), &json].concat();
    let path = results.join(CHECKPOINTS).join(format!("checkpoint_{:06}.ckpt", bookmark.number));
    let mut file = simulation.ranks.is_root().then(|| AtomicFile::create(&path));
    let mut hasher = Hasher::new();
    let mut put = |bytes: &[u8]| file.iter_mut().for_each(|file| file.put(bytes));
    put(&start);
    put(&crc32fast::hash(&start).to_le_bytes());
    simulation.stream_cells(
        |cell, values| values.extend(cell.records),
        |records| {
            let bytes: Vec<u8> = records.iter().flat_map(|value| value.to_le_bytes()).collect();
            hasher.update(&bytes);
            put(&bytes);
        },
    );
    put(&hasher.finalize().to_le_bytes());
    let stale = || list(results).into_iter().filter(|file| file.0 + 1 < bookmark.number).map(|file| file.1);
    simulation
        .ranks
        .agree(file.map_or(Ok(()), |file| file.finish(true).and_then(|()| folder::remove(stale()))))
}

/// Loads a checkpoint. `Error::Failed` means that it is damaged, and `Error::Input` that it does not suit the case.
pub(crate) fn read(simulation: &mut Simulation, identity: &Identity, path: &Path) -> Result<Bookmark, Error> {
    let ranks = simulation.ranks;
    let header = ranks.agree(read_solution(simulation, identity, path))?;
    simulation.initial_totals = header.initial_totals;
    simulation.stepper.progress = header.progress.own_part(ranks);
    if header.step_settings != step_settings(simulation) {
        simulation.stepper.measure_stable_step();
    }
    Ok(header.bookmark)
}

fn read_solution(simulation: &mut Simulation, identity: &Identity, path: &Path) -> Result<Header, Error> {
    let damaged =
        |cause: &dyn std::fmt::Display| Error::Failed(format!("{} is damaged: {cause}", path.display()));
    let unreadable = |error: io::Error| match error.kind() {
        io::ErrorKind::UnexpectedEof => damaged(&"it is cut short"),
        _ => damaged(&error),
    };
    let mut file = BufReader::new(File::open(path).map_err(unreadable)?);
    let mut take = |length: usize| {
        let mut bytes = vec![0; length];
        file.read_exact(&mut bytes).map(|()| bytes).map_err(unreadable)
    };
    let integer = |bytes: &[u8]| u32::from_le_bytes(std::array::from_fn(|i| bytes[i]));

    let mut start = take(16)?;
    let version = integer(&start[8..]);
    let length = integer(&start[12..]);
    if !start.starts_with(MAGIC) || length > MAX_HEADER_BYTES {
        return Err(damaged(&"it does not start as a checkpoint does"));
    }
    start.extend(take(length as usize)?);
    if integer(&take(4)?) != crc32fast::hash(&start) {
        return Err(damaged(&"the checksum of its header is wrong"));
    }
    if version != VERSION {
        let cause =
            format!("format version {version} needs a newer ignidg; this one reads version {VERSION}");
        return Err(Error::Input(format!("{}: {cause}", path.display())));
    }
    let header: Header = serde_json::from_slice(&start[16..]).map_err(|error| damaged(&error))?;
    if let Some(((part, stored), (_, own))) =
        header.identity.parts().into_iter().zip(identity.parts()).find(|(a, b)| a != b)
    {
        let cause = format!("it was written with a different {part} ({stored}) than this case has ({own})");
        return Err(Error::Input(format!("{}: cannot resume: {cause}", path.display())));
    }
    let lengths = [header.initial_totals.len(), header.progress.outflow.len()];
    if lengths != [simulation.initial_totals.len(), simulation.record.conserved()] {
        return Err(damaged(&"its totals do not match its mechanism"));
    }

    let mut hasher = Hasher::new();
    let mut records = simulation.cell_buffer();
    for number in 0..simulation.case.mesh.cell_count() {
        let bytes = take(8 * records.len())?;
        hasher.update(&bytes);
        if let Some(cell) = simulation.partition.local(number as u32) {
            records
                .iter_mut()
                .zip(bytes.as_chunks().0)
                .for_each(|(value, bytes)| *value = f64::from_le_bytes(*bytes));
            simulation.stepper.operator.write_cell(cell, &records);
        }
    }
    if integer(&take(4)?) == hasher.finalize() {
        Ok(header)
    } else {
        Err(damaged(&"the checksum of its solution is wrong"))
    }
}
