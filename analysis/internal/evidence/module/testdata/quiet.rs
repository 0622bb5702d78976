// The standard library imports files and input for this program too.
fn main() {
    println!("hello");
}
