//! The `csma` command.

fn main() -> std::process::ExitCode {
    csma_cam_testbench::cli::main()
}
