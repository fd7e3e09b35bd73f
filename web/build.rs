//! Gives the module room for as much recursion as the library allows itself in a browser.

fn main() {
    println!("cargo::rustc-link-arg-cdylib=-zstack-size={}", 16 << 20);
}
