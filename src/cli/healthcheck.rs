//! `stopline healthcheck`, for images that hold no other HTTP client.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, TcpStream};
use std::process::ExitCode;
use std::time::Duration;

use super::{Exit, ServiceOptions};

const TIMEOUT: Duration = Duration::from_secs(2);

pub(super) fn run(options: &ServiceOptions) -> Exit {
    let mut address = options.settings()?.bind;
    // A service that listens on every interface is reached on loopback.
    match address.ip() {
        IpAddr::V4(Ipv4Addr::UNSPECIFIED) => address.set_ip(Ipv4Addr::LOCALHOST.into()),
        IpAddr::V6(Ipv6Addr::UNSPECIFIED) => address.set_ip(Ipv6Addr::LOCALHOST.into()),
        _ => {}
    }
    let status =
        status_line(address).map_err(|error| format!("no answer at {address}: {error}"))?;
    if !status.starts_with("HTTP/1.1 200 ") {
        return Err(format!("{address} is not ready: {:?}", status.trim_end()).into());
    }
    Ok(ExitCode::SUCCESS)
}

fn status_line(address: SocketAddr) -> io::Result<String> {
    let mut stream = TcpStream::connect_timeout(&address, TIMEOUT)?;
    stream.set_read_timeout(Some(TIMEOUT))?;
    let request = format!("GET /ready HTTP/1.1\r\nHost: {address}\r\nConnection: close\r\n\r\n");
    stream.write_all(request.as_bytes())?;
    let mut line = String::new();
    BufReader::new(stream.take(1024)).read_line(&mut line)?;
    Ok(line)
}
