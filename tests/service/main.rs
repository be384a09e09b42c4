//! The `stopline` binary as its users meet it: each test starts a real server on a free port.

mod access;
mod books;
mod boundary;
mod calibration;
mod chains;
mod connections;
mod contracts;
mod damaged_input;
mod decisions;
mod errors;
mod file_kind;
mod harness;
mod ids;
mod inputs;
mod load;
mod other_contracts;
mod packed;
mod page;
mod point;
mod price;
mod settings;
mod shutdown;
mod solve_memory;
mod specification;
mod telemetry;
mod wire;
