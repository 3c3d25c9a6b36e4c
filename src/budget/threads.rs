//! Work on a budget's threads. Results come back in the order of the jobs, whichever thread ran
//! them.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::Budget;
use crate::error::Result;

type Job<'a> = &'a mut (dyn FnMut() + Send);

impl Budget {
    /// Runs `work` on one of this budget's threads, from where the others are quickly at hand.
    ///
    /// Threads start on first use, so small jobs start none.
    pub(crate) fn parallel<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        let mut work = Some(work);
        let mut result = None;
        self.on_pool(&mut || result = work.take().map(|work| work()));
        result.expect("the pool runs its work once")
    }

    /// Does two jobs side by side.
    pub(crate) fn both(&self, first: Job, second: Job) {
        self.on_pool(&mut || _ = rayon::join(&mut *first, &mut *second));
    }

    /// `job(0)`, `job(1)` and so on, side by side, with their results in order.
    pub(crate) fn map_parallel<T: Send>(
        &self,
        count: usize,
        job: impl Fn(usize) -> T + Sync,
    ) -> Vec<T> {
        let mut results: Vec<Option<T>> = (0..count).map(|_| None).collect();
        self.for_each_parallel(&mut results, |index, result| *result = Some(job(index)));
        results.into_iter().flatten().collect()
    }

    /// The same for jobs that can fail. After a failure, jobs that have not begun are left out.
    pub(crate) fn try_map_parallel<T: Send>(
        &self,
        count: usize,
        job: impl Fn(usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        // Only later jobs are left out, so that the error is the first one, whatever the threads
        // do.
        let first_failure = AtomicUsize::new(usize::MAX);
        let outcomes = self.map_parallel(count, |index| {
            let outcome = (index < first_failure.load(Relaxed)).then(|| job(index))?;
            if outcome.is_err() {
                first_failure.fetch_min(index, Relaxed);
            }
            Some(outcome)
        });
        outcomes.into_iter().flatten().collect()
    }

    /// Works on each item with its index, side by side.
    pub(crate) fn for_each_parallel<T: Send>(
        &self,
        items: &mut [T],
        job: impl Fn(usize, &mut T) + Sync,
    ) {
        let items: Vec<Mutex<&mut T>> = items.iter_mut().map(Mutex::new).collect();
        self.for_each_index(items.len(), &|index| {
            job(
                index,
                &mut items[index].lock().unwrap_or_else(PoisonError::into_inner),
            );
        });
    }

    /// The generic calls above all end in these two, so that rayon's large code is compiled once.
    fn for_each_index(&self, count: usize, job: &(dyn Fn(usize) + Sync)) {
        self.on_pool(&mut || (0..count).into_par_iter().with_max_len(1).for_each(job));
    }

    fn on_pool(&self, work: Job) {
        let pool = self.threads.as_ref().and_then(|(count, pool)| {
            pool.get_or_init(|| {
                rayon::ThreadPoolBuilder::new()
                    .num_threads(*count)
                    .build()
                    .ok()
            })
            .as_ref()
        });
        match pool {
            Some(pool) => pool.install(work),
            None => rayon::scope(|_| work()),
        }
    }
}
