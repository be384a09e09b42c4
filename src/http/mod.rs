//! The routes and the server. They translate, and compute nothing.

mod access;
mod body;
mod book;
mod book_answer;
mod book_schema;
mod boundary;
mod calibration;
mod chain;
mod connection;
mod file_kind;
mod form;
mod hedge;
mod implied;
mod middleware;
mod notices;
mod openapi;
mod page;
mod price;
mod probes;
mod problem;
mod reply;
mod risk;
mod routes;
mod rows;
mod server;
mod single;

pub(crate) use server::serve;

/// The state that every handler is given.
type Shared = std::sync::Arc<crate::service::Service>;
