//! How the ranks of one machine divide its processors.

/// The processors that this process may run on. Empty where the system does not tell.
pub(super) fn allowed() -> Vec<usize> {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let list = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:"));
    list.and_then(parse_list).unwrap_or_default()
}

/// Reads a list such as `0-3,8`.
fn parse_list(list: &str) -> Option<Vec<usize>> {
    let mut processors = Vec::new();
    for range in list.trim().split(',') {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        processors.extend(first.parse::<usize>().ok()?..=last.parse().ok()?);
    }
    Some(processors)
}

/// The threads for one of `ranks`. `users` counts, for each of its processors, the ranks that may run there.
/// `usable` is fewer than those processors under a quota of processor time, which all the ranks draw on.
pub(super) fn threads_per_rank(users: &[u32], usable: usize, ranks: usize) -> usize {
    const ROUNDING: f64 = 1e-9;
    let fractions: f64 = users.iter().map(|&count| 1.0 / f64::from(count)).sum();
    let by_binding = (fractions + ROUNDING) as usize;
    let evenly = usable / ranks;
    let threads = match users.len() {
        0 => evenly,
        bound if usable < bound => by_binding.min(evenly),
        _ => by_binding,
    };
    threads.max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_hold_ranges_and_single_processors() {
        assert_eq!(parse_list("\t2-4,9,64-65\n"), Some(vec![2, 3, 4, 9, 64, 65]));
        assert_eq!(parse_list(""), None);
    }

    #[test]
    fn ranks_divide_only_the_processors_that_they_share() {
        assert_eq!(threads_per_rank(&[1; 8], 8, 4), 8, "bound to cores of its own");
        assert_eq!(threads_per_rank(&[3; 18], 18, 6), 6, "three ranks to a socket");
        assert_eq!(threads_per_rank(&[4; 32], 32, 4), 8, "unbound");
        assert_eq!(threads_per_rank(&[1, 1, 2, 2], 4, 2), 3, "overlapping");
        assert_eq!(threads_per_rank(&[5; 2], 2, 5), 1, "oversubscribed");
        assert_eq!(threads_per_rank(&[2; 64], 6, 2), 3, "under a quota");
        assert_eq!(threads_per_rank(&[], 12, 3), 4, "binding unknown");
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn linux_tells_the_binding() {
        assert!(allowed().len() >= std::thread::available_parallelism().unwrap().get());
    }
}
