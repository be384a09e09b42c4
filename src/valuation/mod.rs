//! The one way from checked rows to their answers. Everything here is synchronous.
//!
//! A [`Row`] is one thing to be valued: a [`Request`] about one option, or a part of a
//! [`chain`]. A [`Plan`] gathers rows that have work in common, by surface or by expiry, and cuts them
//! into [`Task`]s. A task is advanced in short turns, by whoever lends a thread: the service's pool, or
//! the [`ScopedThreads`] of the library and of Python. Each answer is a value, and [`columns`] says
//! how every format names and reads it.
//!
//! A row's answer depends on that row alone, and never on its neighbours or on the number of threads.

mod answer;
pub(crate) mod chain;
pub(crate) mod columns;
mod grid;
mod plan;
pub(crate) mod portfolio;
mod request;
mod surface_id;
mod task;
mod threads;

pub(crate) use answer::Answer;
pub(crate) use grid::{Axes, BoundaryValue, Grid, Quantity};
pub(crate) use plan::{Plan, Staged};
pub(crate) use request::{Greeks, Request};
pub(crate) use surface_id::{Identified, SurfaceKey};
pub(crate) use task::{Row, Task};
pub(crate) use threads::{ScopedThreads, guarded};
