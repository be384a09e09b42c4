//! The pricer, tested through the library's public interface.

mod analytics;
mod calibration;
mod fixtures;
mod integral;
mod parameters;
mod pde;
mod point;
mod promise;
