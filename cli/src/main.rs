//! The `thence` command.

fn main() -> std::process::ExitCode {
    thence_cli::run(std::env::args_os()).into()
}
