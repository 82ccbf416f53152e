fn main() {
    mech_codegen::Builder::new().mechanisms(["one_step.yaml"]).build();
}
