//! A server that sends back, in capitals, whatever a client says.
use std::io::{self, Read, Write};
use std::net::TcpListener;

fn main() -> io::Result<()> {
    let listener = TcpListener::bind("0.0.0.0:7000")?;
    println!("listening on port 7000");
    loop {
        let (mut client, _) = listener.accept()?;
        let mut request = String::new();
        client.read_to_string(&mut request)?;
        client.write_all(request.to_uppercase().as_bytes())?;
        println!("answered {} bytes", request.len());
    }
}
