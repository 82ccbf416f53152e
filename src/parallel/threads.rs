//! The thread pool, and the work space of each thread.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::error::Error;

#[derive(Clone)]
pub(crate) struct Threads {
    pool: Arc<rayon::ThreadPool>,
}

/// Ends the helpers' wait, also when the work panics.
struct Release<'a>(&'a AtomicBool);

impl Drop for Release<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Release);
    }
}

impl Threads {
    /// Kernels keep arrays of all species on the stack.
    const STACK_BYTES: usize = 64 << 20;
    /// The address space of one thread: its stack, and an allowance for guard pages and work space.
    pub const MAPPED_BYTES: f64 = (Self::STACK_BYTES + (2 << 20)) as f64;

    /// The default number of threads: one for each processor, unless `RAYON_NUM_THREADS` says otherwise.
    pub fn default_count() -> usize {
        let chosen = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
        chosen.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from)
    }

    /// Keeps glibc from reserving a heap of 64 MiB for each new thread. Steps do not allocate, so they are no slower.
    pub fn share_one_heap() {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        // SAFETY: `mallopt` takes two integers, and sets the option under the allocator's lock.
        unsafe {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }

    pub fn new(count: usize) -> Result<Self, Error> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).stack_size(Self::STACK_BYTES).build();
        let pool = pool.map_err(|error| Error::Failed(format!("cannot start the threads: {error}")))?;
        Ok(Self { pool: Arc::new(pool) })
    }

    pub fn count(&self) -> usize {
        self.pool.current_num_threads()
    }

    /// Runs `work` in the pool. With `eager`, the other threads look for tasks without ever sleeping:
    /// a phase of a step lasts tens of microseconds, which is less than waking a thread takes.
    pub fn run<R: Send>(&self, eager: bool, work: impl FnOnce() -> R + Send) -> R {
        if !eager || self.count() == 1 {
            return self.pool.install(work);
        }
        let work = Mutex::new(Some(work));
        let done = AtomicBool::new(false);
        let results = self.pool.broadcast(|context| {
            if context.index() == 0 {
                let _release = Release(&done);
                let work = work.lock().unwrap_or_else(PoisonError::into_inner).take();
                return work.map(|work| work());
            }
            help_until(&done);
            None
        });
        results.into_iter().flatten().next().expect("the first thread ran the work")
    }
}

/// Runs the pool's tasks until `done`. A system call would take as long as a task does, so it spins at first.
fn help_until(done: &AtomicBool) {
    let mut idle = 0_u32;
    while !done.load(Ordering::Acquire) {
        idle = if rayon::yield_now() == Some(rayon::Yield::Executed) { 0 } else { idle + 1 };
        match idle {
            0..1000 => std::hint::spin_loop(),
            // Give way to other programs, and to the output between stretches of steps.
            1000..20_000 => std::thread::yield_now(),
            _ => std::thread::sleep(std::time::Duration::from_micros(100)),
        }
    }
}

/// Runs two tasks like `rayon::join`, but spins where its wait for the second would give up the processor.
pub(crate) fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    let is_taken = Aligned(AtomicBool::new(false));
    let done = Aligned(AtomicBool::new(false));
    rayon::join(
        || {
            let result = first();
            if is_taken.0.load(Ordering::Relaxed) {
                help_until(&done.0);
            }
            result
        },
        || {
            let _release = Release(&done.0);
            is_taken.0.store(true, Ordering::Relaxed);
            second()
        },
    )
}

/// A work space for each thread of a pool.
pub(crate) struct PerThread<T>(Vec<Aligned<Mutex<T>>>);

/// Keeps two threads' data off one cache line.
#[repr(align(128))]
struct Aligned<T>(T);

impl<T> PerThread<T> {
    pub fn new(threads: usize, mut make: impl FnMut() -> T) -> Self {
        Self((0..threads).map(|_| Aligned(Mutex::new(make()))).collect())
    }

    pub fn for_each(&self, mut visit: impl FnMut(&mut T)) {
        self.0.iter().for_each(|item| visit(&mut item.0.lock().unwrap_or_else(PoisonError::into_inner)));
    }

    /// The work space of the calling thread.
    pub fn get(&self) -> MutexGuard<'_, T> {
        let index = rayon::current_thread_index().unwrap_or(0) % self.0.len();
        self.0[index].0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
