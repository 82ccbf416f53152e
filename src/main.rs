fn main() -> std::process::ExitCode {
    ignidg::cli::main(ignidg::COMPILED)
}
