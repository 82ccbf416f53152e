//! Tells from the environment whether this process is one of several MPI ranks.

fn count(variable: &str) -> Option<usize> {
    std::env::var(variable).ok()?.parse().ok()
}

/// Whether a launcher has started several processes that MPI can join. `srun` also starts tasks that it cannot.
#[cfg(feature = "mpi")]
pub(crate) fn expects_mpi() -> bool {
    let under_pmix = || std::env::var_os("PMIX_RANK").and(count("SLURM_STEP_NUM_TASKS"));
    count("OMPI_COMM_WORLD_SIZE").or_else(|| count("PMI_SIZE")).or_else(under_pmix) > Some(1)
}

/// Whether `mpirun` has started several processes. A site may have `srun` offer PMI to every program,
/// so that says nothing of what the user wants.
#[cfg(not(feature = "mpi"))]
pub(crate) fn expects_mpi() -> bool {
    let outside_srun = || count("PMI_SIZE").filter(|&size| Some(size) != count("SLURM_STEP_NUM_TASKS"));
    count("OMPI_COMM_WORLD_SIZE").or_else(outside_srun) > Some(1)
}
