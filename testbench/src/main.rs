//! The `csma` command.

fn main() {}
