//! Tries one part of Rust's standard library for each command that it is given,
//! as arguments or else as lines on its standard input.
use std::collections::HashSet;
use std::fs::{self, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::hint::black_box;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::net::{TcpListener, TcpStream, UdpSocket};
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};
use std::{env, process, thread};

fn show<T: std::fmt::Debug>(what: &str, result: io::Result<T>) {
    println!("{what}: {:?}", result.map_err(|error| error.kind()));
}

fn list(folder: &str) -> io::Result<Vec<(String, bool)>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        entries.push((entry.file_name().to_string_lossy().into_owned(), entry.file_type()?.is_dir()));
    }
    entries.sort();
    Ok(entries)
}

fn files() -> io::Result<()> {
    fs::create_dir_all("/data/a/b")?;
    fs::write("/data/a/one.txt", "first\n")?;
    OpenOptions::new().append(true).open("/data/a/one.txt")?.write_all(b"second\n")?;
    show("read", fs::read_to_string("/data/a/one.txt"));

    let mut file = OpenOptions::new().read(true).write(true).open("/data/a/one.txt")?;
    file.seek(SeekFrom::Start(6))?;
    file.write_all(b"SEC")?;
    show("end", file.seek(SeekFrom::End(-2)));
    file.set_len(10)?;
    drop(file);
    show("changed", fs::read_to_string("/data/a/one.txt"));

    let large: Vec<u8> = (0..200_000u32).map(|i| (i % 251) as u8).collect();
    fs::write("/data/large", &large)?;
    show("large", fs::read("/data/large").map(|content| content == large));
    show("size", fs::metadata("/data/large").map(|metadata| (metadata.len(), metadata.is_file())));

    fs::rename("/data/a/one.txt", "/data/a/two.txt")?;
    show("list", list("/data/a"));
    fs::remove_file("/data/a/two.txt")?;
    fs::remove_dir("/data/a/b")?;
    show("list", list("/data/a"));
    for i in 0..40 {
        fs::write(format!("/data/a/a-file-with-a-long-name-{i}"), "")?;
    }
    show("many", list("/data/a").map(|entries| entries.len()));
    show("top", list("/data"));
    Ok(())
}

fn errors() -> io::Result<()> {
    fs::create_dir("/data/folder")?;
    fs::write("/data/folder/file", "")?;
    show("missing", fs::read("/data/missing"));
    show("missing folder", fs::write("/data/missing/file", ""));
    show("exists", fs::create_dir("/data/folder"));
    show("new", fs::File::create_new("/data/folder/file").map(drop));
    show("not empty", fs::remove_dir("/data/folder"));
    show("not a folder", list("/data/folder/file"));
    show("rename", fs::rename("/data/missing", "/data/other"));
    show("remove", fs::remove_file("/data/missing"));
    Ok(())
}

fn tcp(address: &str) -> io::Result<String> {
    let mut stream = TcpStream::connect(address)?;
    stream.write_all(b"ping")?;
    let mut answer = String::new();
    stream.read_to_string(&mut answer)?;
    Ok(format!("{answer} from port {}", stream.peer_addr()?.port()))
}

fn serve(address: &str) -> io::Result<u64> {
    let (client, _) = TcpListener::bind(address)?.accept()?;
    io::copy(&mut &client, &mut &client)
}

fn udp(address: &str) -> io::Result<String> {
    let socket = UdpSocket::bind("0.0.0.0:0")?;
    socket.send_to(b"ping", address)?;
    let mut buffer = [0; 64];
    let (length, from) = socket.recv_from(&mut buffer)?;
    Ok(format!("{} from {from}", String::from_utf8_lossy(&buffer[..length])))
}

#[allow(unconditional_recursion)]
fn recurse(depth: u64) -> u64 {
    black_box(recurse(black_box(depth + 1))) + 1
}

fn run(line: &str) {
    let (command, rest) = line.split_once(' ').unwrap_or((line, ""));
    match command {
        "print" => {
            println!("plain, ünïcödé and {:>8.3}", 1.0f64 / 3.0);
            println!("{}", "long ".repeat(1000).len());
            eprintln!("on stderr");
            print!("no line end");
        }
        "stdin" => io::stdin().lines().for_each(|line| show("line", line)),
        "arguments" => println!("{:?}", env::args().skip(1).collect::<Vec<_>>()),
        "environment" => println!("{:?}", env::vars().collect::<Vec<_>>()),
        "random" => {
            let hashes: HashSet<u64> = (0..8).map(|_| RandomState::new().hash_one(0)).collect();
            println!("{} different hashes", hashes.len());
        }
        "hash" => println!("{}", RandomState::new().hash_one(0)),
        "sleep" => {
            let (start, length) = (Instant::now(), Duration::from_millis(rest.parse().unwrap()));
            thread::sleep(length);
            let is_recent = SystemTime::now() > UNIX_EPOCH + Duration::from_secs(1_700_000_000);
            println!("slept: {}, recent: {is_recent}", start.elapsed() >= length * 9 / 10);
        }
        "files" => show("files", files()),
        "errors" => show("errors", errors()),
        "read" => show("read", fs::read_to_string(rest)),
        "write" => show("write", fs::write(rest, "written")),
        "clear" => show("clear", fs::remove_dir_all(rest)),
        "tcp" => show("tcp", tcp(rest)),
        "serve" => show("serve", serve(rest)),
        "udp" => show("udp", udp(rest)),
        "panic" => panic!("as asked"),
        "exit" => process::exit(rest.parse().unwrap()),

        "hog" => loop {
            black_box(Vec::<u8>::with_capacity(8 << 20)).leak();
        },
        "fill" => show("fill", (0..).try_for_each(|i| fs::write(format!("/data/{i}"), vec![0; 8 << 20]))),
        "flood" => loop {
            println!("{}", "flood ".repeat(1000));
        },
        "recurse" => println!("{}", recurse(0)),
        "spin" => loop {
            black_box(0);
        },
        _ => println!("{line}"),
    }
}

fn main() {
    if env::args().len() > 1 {
        return env::args().skip(1).for_each(|argument| run(&argument));
    }
    io::stdin().lines().map_while(Result::ok).for_each(|line| run(&line));
}
