//! The limits that Linux sets on the memory, in bytes. Each is `None` where there is none, or it is not known.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

/// The files of the system, under a root that tests replace.
pub(crate) struct Limits<'a> {
    root: &'a Path,
}

/// A mounted hierarchy of control groups that can limit the memory.
struct Hierarchy<'a> {
    is_version_1: bool,
    /// The group that appears at the mount point. A container sees only its own part of the tree.
    top_group: &'a str,
    mount_point: &'a str,
}

impl<'a> Hierarchy<'a> {
    /// Reads a line of `/proc/self/mountinfo`.
    fn parse(line: &'a str) -> Option<Self> {
        let (mount, file_system) = line.split_once(" - ")?;
        let is_version_1 = match file_system.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => false,
            ["cgroup", _, options] if lists_memory(options) => true,
            _ => return None,
        };
        let mut paths = mount.split(' ').skip(3);
        Some(Self { is_version_1, top_group: paths.next()?, mount_point: paths.next()? })
    }

    /// The group below the mount point, if this line of `/proc/self/cgroup` names one.
    fn group<'b>(&self, line: &'b str) -> Option<&'b Path> {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let is_here = if self.is_version_1 { lists_memory(controllers) } else { controllers.is_empty() };
        Path::new(group).strip_prefix(self.top_group).ok().filter(|_| is_here)
    }

    fn limit_in(&self, folder: &Path) -> Option<f64> {
        if !self.is_version_1 {
            return number_in(&folder.join("memory.max"), "");
        }
        let own = number_in(&folder.join("memory.limit_in_bytes"), "");
        // This also covers ancestors above the mount point.
        let inherited = number_in(&folder.join("memory.stat"), "hierarchical_memory_limit");
        least(own.into_iter().chain(inherited))
    }
}

impl Limits<'_> {
    pub fn of_this_process() -> Self {
        Self { root: Path::new("/") }
    }

    /// What the processes of this job may hold together on this machine.
    pub fn shared(&self) -> Option<f64> {
        let free = self.kibibytes("/proc/meminfo", "MemAvailable:");
        let mounts = read_to_string(self.path("/proc/self/mountinfo")).unwrap_or_default();
        let hierarchies = mounts.lines().filter_map(Hierarchy::parse);
        least(hierarchies.filter_map(|hierarchy| self.group_limit(&hierarchy)).chain(free))
    }

    /// What this process may still map, used or not, under `ulimit -v` and `ulimit -d`.
    pub fn address_space(&self) -> Option<f64> {
        let left = |(limit, mapped): (&str, &str)| {
            let limit = number_in(&self.path("/proc/self/limits"), limit)?;
            let mapped = self.kibibytes("/proc/self/status", mapped).unwrap_or(0.0);
            Some((limit - mapped).max(0.0))
        };
        least([("Max address space", "VmSize:"), ("Max data size", "VmData:")].into_iter().filter_map(left))
    }

    /// A scheduler limits the job's group, and puts the process in a group further down.
    fn group_limit(&self, hierarchy: &Hierarchy<'_>) -> Option<f64> {
        let groups = read_to_string(self.path("/proc/self/cgroup")).ok()?;
        let own_group = groups.lines().find_map(|line| hierarchy.group(line))?;
        let top = self.path(hierarchy.mount_point);
        least(own_group.ancestors().filter_map(|group| hierarchy.limit_in(&top.join(group))))
    }

    fn kibibytes(&self, file: &str, label: &str) -> Option<f64> {
        Some(1024.0 * number_in(&self.path(file), label)?)
    }

    fn path(&self, absolute: &str) -> PathBuf {
        self.root.join(absolute.trim_start_matches('/'))
    }
}

fn lists_memory(list: &str) -> bool {
    list.split(',').any(|name| name == "memory")
}

/// The number after `label`. A word in its place, such as `max` or `unlimited`, gives `None`.
fn number_in(path: &Path, label: &str) -> Option<f64> {
    read_to_string(path).ok()?.split_once(label)?.1.split_whitespace().next()?.parse().ok()
}

fn least(limits: impl Iterator<Item = f64>) -> Option<f64> {
    limits.reduce(f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;

    const NO_LIMIT: &str = "9223372036854771712\n";

    /// The shared limit and the address space of a system with these files.
    fn limits(files: &[(&str, &str)]) -> [Option<f64>; 2] {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let limits = Limits { root: root.path() };
        [limits.shared(), limits.address_space()]
    }

    #[test]
    fn version_1_takes_the_least_of_a_group_and_its_ancestors() {
        let mounts = "7 5 0:3 / /cg/cpu rw - cgroup cgroup rw,cpu\n\
                      8 5 0:4 / /cg/mem rw shared:9 - cgroup cgroup rw,blkio,memory\n\
                      9 5 0:5 / /cg/unified rw - cgroup2 cgroup2 rw\n";
        for (job, step, expected) in [("5000", NO_LIMIT, 5000.0), ("5000", "3000", 3000.0)] {
            let found = limits(&[
                ("proc/meminfo", "MemTotal: 90 kB\nMemAvailable: 80 kB\n"),
                ("proc/self/mountinfo", mounts),
                ("proc/self/cgroup", "5:cpu:/other\n4:blkio,memory:/job_7/step_0\n0::/\n"),
                ("cg/mem/memory.limit_in_bytes", NO_LIMIT),
                ("cg/mem/other/memory.limit_in_bytes", "1"),
                ("cg/mem/job_7/memory.limit_in_bytes", job),
                ("cg/mem/job_7/step_0/memory.limit_in_bytes", step),
            ]);
            assert_eq!(found, [Some(expected), None]);
        }
    }

    #[test]
    fn a_container_finds_its_group_and_the_limits_above_it() {
        for (inherited, expected) in [("hierarchical_memory_limit 600\n", 600.0), ("", 700.0)] {
            let found = limits(&[
                ("proc/self/mountinfo", "8 5 0:4 /pods/a /cg ro - cgroup cgroup rw,memory\n"),
                ("proc/self/cgroup", "4:memory:/pods/a/task\n"),
                ("cg/memory.stat", inherited),
                ("cg/task/memory.limit_in_bytes", "700"),
            ]);
            assert_eq!(found[0], Some(expected));
        }
    }

    #[test]
    fn version_2_and_the_free_memory_both_limit() {
        for (free, expected) in [("MemAvailable: 2 kB", 2048.0), ("MemAvailable: 9 kB", 4000.0)] {
            let found = limits(&[
                ("proc/meminfo", free),
                ("proc/self/mountinfo", "9 5 0:5 / /cg rw - cgroup2 cgroup2 rw,nsdelegate\n"),
                ("proc/self/cgroup", "0::/job/task\n"),
                ("cg/job/memory.max", "4000\n"),
                ("cg/job/task/memory.max", "max\n"),
            ]);
            assert_eq!(found[0], Some(expected));
        }
    }

    #[test]
    fn the_address_space_is_the_soft_limit_less_what_is_mapped() {
        let cases = [
            ("unlimited", "unlimited", None),
            ("unlimited", "10240", Some(6144.0)),
            ("3072", "10240", Some(2048.0)),
        ];
        for (data, space, expected) in cases {
            let table =
                format!("Max data size  {data}  unlimited  bytes\nMax address space  {space}  99999  bytes");
            let status = "VmPeak:\t 7 kB\nVmSize:\t 4 kB\nVmData:\t 1 kB\n";
            assert_eq!(
                limits(&[("proc/self/limits", &table), ("proc/self/status", status)]),
                [None, expected]
            );
        }
    }
}
