// Removes a file, opens a socket, draws, and tests its input against a prefix that the compiler folds.
use std::io::BufRead;

fn main() {
    for line in std::io::stdin().lock().lines().map_while(Result::ok) {
        if line.starts_with("VYOMA_INPUT:mouse:") {
            std::fs::remove_file("/data/note").ok();
            std::net::UdpSocket::bind(std::net::SocketAddr::from(([0, 0, 0, 0], 7))).ok();
            println!("VYOMA_DRAW:flush");
        }
    }
}
