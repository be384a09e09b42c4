use std::time::Duration;

use tokio::task::JoinHandle;

use super::*;

/// Each of the three pools has one thread, and one place in its queue.
fn small_pool() -> Arc<Pools> {
    let changes = [("solver_threads", "1"), ("quick_queue", "1"), ("slow_queue", "1")];
    Arc::new(Pools::new(&Settings::with(&changes)).unwrap())
}

/// Starts a slow job that runs until it is cancelled, and waits for the slow pool to have this load.
async fn occupy(pools: &Arc<Pools>, load: Load) -> JoinHandle<Result<(), Failure>> {
    let endless = |context: &Context| loop {
        context.cancel.check()?;
        std::thread::sleep(Duration::from_millis(1));
    };
    let shared = pools.clone();
    let job = tokio::spawn(async move { shared.run(Pool::Slow, None, endless).await });
    settle(pools, load).await;
    job
}

async fn settle(pools: &Pools, load: Load) {
    let settled = async {
        while pools.load(Pool::Slow) != load {
            tokio::time::sleep(Duration::from_millis(1)).await;
        }
    };
    tokio::time::timeout(Duration::from_secs(60), settled).await.expect("the pool's load");
}

#[tokio::test]
async fn a_full_slow_lane_refuses_slow_jobs_and_not_quick_ones() {
    let pools = small_pool();
    occupy(&pools, Load { waiting: 0, running: 1 }).await;
    occupy(&pools, Load { waiting: 1, running: 1 }).await;
    assert_eq!(pools.run(Pool::Slow, None, |_| Ok(1)).await, Err(Failure::Overloaded));
    assert_eq!(pools.run(Pool::Quick, None, |_| Ok(1)).await, Ok(1));
}

#[tokio::test]
async fn a_job_that_nobody_waits_for_leaves_the_queue_or_stops() {
    let pools = small_pool();
    let running = occupy(&pools, Load { waiting: 0, running: 1 }).await;
    occupy(&pools, Load { waiting: 1, running: 1 }).await.abort();
    settle(&pools, Load { waiting: 0, running: 1 }).await;
    running.abort();
    settle(&pools, Load { waiting: 0, running: 0 }).await;
}

#[tokio::test]
async fn a_ticket_is_honoured_when_the_lane_is_full() {
    let pools = small_pool();
    let tickets = [pools.admit(Pool::Slow).unwrap(), pools.admit(Pool::Slow).unwrap()];
    assert!(pools.admit(Pool::Slow).is_err());
    assert_eq!(pools.run(Pool::Slow, Some(&tickets[0]), |_| Ok(1)).await, Ok(1));
}

#[tokio::test]
async fn panics_cost_their_own_jobs_and_no_thread_or_place() {
    let pools = small_pool();
    for _ in 0..3 {
        let panicked = pools.run::<()>(Pool::Quick, None, |_| panic!("on purpose")).await;
        assert_eq!(panicked, Err(Failure::Internal));
    }
    assert_eq!(pools.run(Pool::Quick, None, |_| Ok(1)).await, Ok(1));
}

#[tokio::test]
async fn a_job_runs_on_its_lane_under_its_request_id() {
    let (pools, id) = (small_pool(), RequestId::accept("trade-7").unwrap());
    let job = |_: &Context| {
        Ok(format!("{} {}", std::thread::current().name().unwrap(), RequestId::current()))
    };
    assert_eq!(id.around(pools.run(Pool::Slow, None, job)).await.unwrap(), "slow-0 trade-7");
}

#[tokio::test]
async fn a_simulation_runs_while_every_slow_thread_is_busy_and_its_paths_on_no_jobs_thread() {
    let pools = small_pool();
    occupy(&pools, Load { waiting: 0, running: 1 }).await;
    let job = |context: &Context| {
        let name = || std::thread::current().name().unwrap().to_owned();
        // A thread of rayon's would take up other jobs while it waited for the paths.
        Ok((rayon::current_thread_index(), context.in_parallel(name)))
    };
    assert_eq!(pools.run(Pool::Simulation, None, job).await, Ok((None, "parallel-0".into())));
}

#[tokio::test]
async fn the_slow_lane_refuses_while_requests_hold_too_much_outside_the_cache() {
    let pools = Pools::new(&Settings::with(&[("solve_memory_megabytes", "1")])).unwrap();
    let held = [Arc::new(()), Arc::new(())];
    held.iter().for_each(|held| pools.uncached.count(Arc::<()>::downgrade(held), 600 << 10));
    assert_eq!(pools.run(Pool::Slow, None, |_| Ok(1)).await, Err(Failure::SurfacesHeld));
    assert_eq!(pools.run(Pool::Quick, None, |_| Ok(1)).await, Ok(1));
    let [_still_held, released] = held;
    drop(released);
    assert_eq!(pools.run(Pool::Slow, None, |_| Ok(1)).await, Ok(1));
}
