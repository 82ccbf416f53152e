fn main() {
    mech_codegen::Builder::new().mechanisms(["all_forms.yaml"]).kernels_only(true).build();
}
