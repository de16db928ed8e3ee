//! The `repscope` binary.

fn main() -> std::process::ExitCode {
    repscope::cli::main()
}
