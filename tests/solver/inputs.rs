//! Case files, state tables and profiles, as people save them and as they get damaged.

use ignidg::{COMPILED, Case, Options, Simulation};
use proptest::prelude::*;

use crate::support::*;

const CASE: &str = "# Température
mechanism: helium_nitrogen
mesh: {lower: [0], upper: [6 cm], cells: [6]}
order: 2
initial:
  - {T: 300, p: 1 bar, velocity: [2], X: {HE: 1, N2: 3}}
  - {where: x > 0.03, T: 350 + 1000*x}
boundaries:
  xmin: {type: characteristic}
  xmax: {type: pressure-outlet, p: 1 bar}
time: {end: 300 µs}
";
const STATES: &str = "T,p,X_HE,X_N2\n300.5,101325,0.25,0.75\n1500,2e5,0,1\n";
const PROFILE: &str = "grid,velocity,T,D,Y_HE,Y_N2\n0,1,300,1.1,0,1\n0.02,3,500,0.4,0.1,0.9\n";

fn saved_in_every_way(text: &str) -> Vec<Vec<u8>> {
    vec![
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', " \n\n").into(),
        text.trim_end().into(),
        text.chars().map(|c| c as u8).collect(),
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.to_lowercase().into(),
    ]
}

fn tables_saved_in_every_way(text: &str) -> Vec<Vec<u8>> {
    let spreadsheets = [
        format!("sep=;\n{}", text.replace(',', ";").replace('.', ",")),
        text.replace(',', "\t"),
        format!("{text}#1,2,3,4\n# runs 1, 2\n"),
        text.replace(',', " , "),
        text.replace(',', "   "),
        format!("Exported T data\n{}", text.replace('\n', ",,\n,,,,\n")),
        text.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\""))).collect(),
        text.replacen("T,", "T (K),", 1),
    ];
    saved_in_every_way(text).into_iter().chain(spreadsheets.map(String::into_bytes)).collect()
}

fn build(sandbox: &Sandbox, case: impl AsRef<[u8]>) -> Result<Simulation, ignidg::Error> {
    Simulation::new(
        Case::read(sandbox.write("case.yaml", case), &[], COMPILED)?,
        &Options::default().threads(1),
    )
}

fn with_profile(options: &str) -> String {
    CASE.replace("{where: x > 0.03, T: 350 + 1000*x}", &format!("{{profile: {{file: p.csv{options}}}}}"))
}

#[test]
fn layers_override_what_they_name_and_a_jump_on_a_face_stays_sharp() {
    let nodes = start(CASE, &["initial.2={where: x > 5 cm, rho: 2}"]).nodes();
    assert_eq!([nodes[8].position[0], nodes[9].position[0]], [0.03; 2]);
    for (found, expected) in [
        (nodes[8].temperature, 300.0),
        (nodes[9].temperature, 380.0),
        (nodes[17].density, 2.0),
        (nodes[17].pressure, 1e5),
        (nodes[17].velocity[0], 2.0),
    ] {
        assert_below(found / expected - 1.0, 1e-13, "value");
    }
}

#[test]
fn files_give_the_clean_result_however_they_are_saved() {
    let sandbox = Sandbox::new();
    let clean = build(&sandbox, CASE).unwrap().nodes();
    saved_in_every_way(CASE)
        .iter()
        .for_each(|bytes| assert_eq!(build(&sandbox, bytes).unwrap().nodes(), clean));

    let properties = |bytes: &[u8]| {
        sandbox
            .run(&format!("properties helium_nitrogen --states {}", sandbox.write("s.csv", bytes)))
            .succeeds()
            .out
    };
    let clean = properties(STATES.as_bytes());
    assert!(clean.starts_with("rho,cp,cv,h,u,s,mu,lambda,D_HE,D_N2,wdot_HE,wdot_N2,DT_HE,DT_N2\n0.89"));
    tables_saved_in_every_way(STATES).iter().for_each(|bytes| assert_eq!(properties(bytes), clean));

    let nodes =
        |bytes: &[u8]| (sandbox.write("p.csv", bytes), build(&sandbox, with_profile("")).unwrap().nodes()).1;
    let clean = nodes(PROFILE.as_bytes());
    tables_saved_in_every_way(PROFILE).iter().for_each(|bytes| assert_eq!(nodes(bytes), clean));
}

#[test]
fn a_profile_is_placed_turned_and_extended() {
    let sandbox = Sandbox::new();
    sandbox.write("p.csv", PROFILE);
    let nodes = build(&sandbox, with_profile(", origin: [4 cm], direction: [-1], velocity-offset: -1"))
        .unwrap()
        .nodes();
    for (node, temperature, velocity) in [(0, 500.0, -2.0), (8, 400.0, -1.0), (17, 300.0, 0.0)] {
        assert_below(
            (nodes[node].temperature - temperature).abs() + (nodes[node].velocity[0] - velocity).abs(),
            1e-9,
            "profile",
        );
    }
    assert_below(nodes[17].density - 1.1, 1e-12, "density");

    sandbox.run("run helium_shock_tube --out a --set mesh.cells=[30]").succeeds();
    sandbox.run("run helium_shock_tube --out b --set mesh.cells=[30] --set initial=[] --set initial.0.profile=a/final.csv --set time.end=1e-18").succeeds();
    sandbox.run("compare a b --rtol 1e-9 --tolerance time=1").succeeds();
}

#[test]
fn each_fault_of_a_case_is_named_with_its_line() {
    let faults = [
        ("order: 2", "ordre: 2", 4, "did you mean `order`"),
        ("order: 2", "order: 5", 4, "from 1 to 4"),
        ("order: 2", "order: 2\nOrder: 3", 5, "twice"),
        ("order: 2", "order: 2\nversion: 2", 5, "newer ignidg"),
        ("order: 2", "order: 2\nphysics: {thermodynamics: frozen-cp}", 5, "inviscid"),
        ("helium_nitrogen", "helium_nitrogn", 2, "did you mean `helium_nitrogen`"),
        ("6 cm", "6 s", 3, "wrong unit"),
        ("6 cm", "0,06", 3, "one value for each axis"),
        ("6 cm", "-1", 3, "above `lower`"),
        ("p: 1 bar, v", "p: 1,5 bar, v", 6, "decimals with a point"),
        ("p: 1 bar, v", "v", 6, "two of `T`, `p` and `rho`"),
        ("N2: 3", "N3: 3", 6, "did you mean `N2`"),
        ("N2: 3", "N2: -3", 6, "negative"),
        ("1000*x", "1000*y", 7, "no `y`"),
        ("+ 1000*x", "- 1e4*x", 7, "but is -250 at (0.06)"),
        ("xmin: {type: characteristic}", "xmin: {type: wal}", 9, "did you mean `wall`"),
        ("xmin: {type: characteristic}", "xmin: {type: slip-wall, T: 300}", 9, "unknown key `T`"),
        ("  xmin: {type: characteristic}\n", "", 9, "`xmin` has no condition"),
    ];
    for (from, to, line, cause) in faults {
        let error = build(&Sandbox::new(), CASE.replace(from, to)).err().unwrap().to_string();
        assert!(error.contains(&format!("case.yaml:{line}: ")) && error.contains(cause), "{error}");
    }
    assert!(
        read(CASE, &["initial.0.X=N2", "initial.0.X.HE=1"]).unwrap_err().to_string().contains("whole value")
    );
    let error = read("interface_constant_temperature", &["physics.viscous=true"]).unwrap_err().to_string();
    assert!(
        error.contains("--set physics.viscous=true")
            && error.contains("transport data, which the mechanism lacks for S1, S2"),
        "{error}"
    );
}

#[test]
fn each_fault_of_a_table_is_named_with_its_line() {
    let faults = [
        ("1500,", "hot,", "s.csv:3: column `T`"),
        ("1500,", "#DIV/0!,", "s.csv:3: column `T`"),
        ("1500,", "-5,", "s.csv:3: `T` must be positive"),
        ("101325", "101,325", "s.csv:2: this row has 5 values"),
        (",0,1", ",0,0", "s.csv:3: fractions"),
        ("X_N2", "X_AR", "s.csv:1: the mechanism has no species `AR`"),
        ("X_N2", "N2", "s.csv:1: the column `N2` may hold a part of the mixture"),
        ("X_N2", "Y_N2", "s.csv:1: the table has both"),
        ("p,", "q,", "s.csv:1: the column `p` is missing"),
    ];
    let sandbox = Sandbox::new();
    let thousands = ("T;p;X_N2\n300,5;101.325;1\n".to_owned(), "s.csv:2: the numbers use both");
    for (text, cause) in
        faults.map(|(from, to, cause)| (STATES.replace(from, to), cause)).into_iter().chain([thousands])
    {
        sandbox.write("s.csv", text);
        sandbox.run("properties helium_nitrogen --states s.csv").fails(2, cause);
    }
}

/// The density that `properties` prints for the first state.
#[track_caller]
fn density(sandbox: &Sandbox, states: &str) -> f64 {
    sandbox.write("s.csv", states);
    let out = sandbox.run("properties helium_nitrogen --states s.csv").succeeds().out;
    out.lines().nth(1).unwrap().split(',').next().unwrap().parse().unwrap()
}

/// Each table must give 20 % of helium in nitrogen, by moles, at 400 K and 2 bar.
#[track_caller]
fn assert_all_give_one_state(tables: impl IntoIterator<Item = impl AsRef<str>>) {
    let sandbox = Sandbox::new();
    let expected = 2e5 * (0.2 * 4.002602 + 0.8 * 28.014) / (GAS_CONSTANT * 400.0);
    for table in tables {
        assert_below(density(&sandbox, table.as_ref()) / expected - 1.0, 1e-7, table.as_ref());
    }
}

#[track_caller]
fn assert_states_refused(states: &str, cause: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("s.csv", states);
    sandbox.run("properties helium_nitrogen --states s.csv").fails(2, cause);
}

#[test]
fn a_fraction_is_read_however_it_is_clearly_named() {
    let names = [
        "X(HE)",
        "x[He]",
        "XHE",
        "X HE",
        "X-he",
        "X_{HE}",
        "HE_X",
        "Mole_fraction_HE_()",
        "Mole_fraction_HE_Soln#1_()",
        "Mole fraction of He",
        "moleFraction(HE)",
        "molef-he",
        "HE mole fraction",
        "HE (mol/mol)",
        "X_HE [-]",
    ];
    assert_all_give_one_state(names.map(|name| format!("T,p,{name},X_N2\n400,2e5,0.2,0.8\n")));
    assert_all_give_one_state([
        "T,p,X_HE (%),X_N2\n400,2e5,20,0.8\n",
        "T,p,X(HE) [ppm],N₂ (vol%)\n400,2e5,200000,80\n",
        "T,p,massfraction-HE,Y(N2)\n400,2e5,4.002602,112.056\n",
        "T,p,X_HE,X_N2,Y_HE,Y_N2\n400,2e5,0.2,0.8,0.0345,0.9655\n",
    ]);
}

#[test]
fn a_column_that_may_be_a_fraction_is_never_dropped() {
    let names = [
        "HE",
        "he",
        "[HE]",
        "HE (%)",
        "C_HE",
        "HE conc.",
        "mf_HE",
        "Helium",
        "CH4",
        "XCO2",
        "X(AR)",
        "Mole_fraction_KR",
        "X_HE (kg/kg)",
        "X_HE (mg/m3)",
        "Y(HE)",
    ];
    for name in names {
        assert_states_refused(&format!("T,p,{name},X_N2\n400,2e5,3,8\n"), &format!("`{name}`"));
    }
    assert_states_refused("T,p,tracer,X_N2\n400,2e5,0.2,0.8\n500,2e5,0,1\n", "`tracer`");
    assert_states_refused("T,p,X_HE,X_N2,Y_HE,Y_N2\n400,2e5,0.2,0.8,0.2,0.8\n", "different mixtures");
}

#[test]
fn columns_of_other_things_are_passed_over() {
    let names =
        ["t", "h", "No", "y (mm)", "wdot_HE", "D_AR", "mixture_fraction", "k (m2/s2)", "massflow", "rho"];
    assert_all_give_one_state(
        names.map(|name| format!("{name},Temperature,p,X_HE,X_N2\n7,400,2e5,0.2,0.8\n")),
    );
}

#[test]
fn thousands_separators_are_never_taken_for_decimal_marks() {
    for (table, cause) in [
        ("T\tp\tX_N2\n400\t200,000\t1\n", "s.csv:2: column `p`: `200,000`"),
        ("T;p;X_N2\n400;2e5;1\n1,200;2e5;1\n", "s.csv:3: column `T`: `1,200`"),
        ("T p X_N2\n400 200,000 1\n", "`200,000`"),
        ("T,p,X_N2\n400,\"200,000\",1\n", "`200,000`"),
        ("T;p;X_N2\n400;200.000;1\n", "`200.000`"),
        ("T\tp\tX_N2\n1.200\t2e5\t1\n", "`1.200`"),
        ("T\tp\tX_N2\n400.5\t200,000\t1\n", "`200,000`"),
        ("T\tp\tX_N2\n400\t2,000,000\t1\n", "`2,000,000` is not a finite number; save it without thousands"),
    ] {
        assert_states_refused(table, cause);
    }
    assert_all_give_one_state([
        "T\tp (kPa)\tX_HE\tX_N2\n400\t200,000\t0,2\t0,8\n",
        "T;p;X_HE;X_N2\n400;200 000,0;1'000;4'000\n",
        "T;p;X_HE;X_N2\n400;2e5;0,200;0,800\n",
        "T;p (kPa);X_HE;X_N2\n400.000;200.000;1;4\n",
        "T,p,X_HE,X_N2\n400,2D+05,\"0,2\",\"0,8\"\n",
    ]);
}

#[test]
fn units_apply_wherever_they_stand() {
    assert_all_give_one_state([
        "T,p,X_HE,X_N2\nK,bar,-,-\n400,2,0.2,0.8\n",
        "T;p;X(HE);X_N2\n[°C];[MPa];[%];\n126,85;0,2;20;0,8\n",
        "T,p,X_HE,X_N2\n# K,kPa\n400,200,0.2,0.8\n",
        "# T p X_HE X_N2\n# (K) (bar) (1) (1)\n400 2 0.2 0.8\n",
        "K,bar,,\nT,p,X_HE,X_N2\n400,2,0.2,0.8\n",
        "T (K) p (bar) X_HE X_N2\n400 2 0.2 0.8\n",
        "```\nT,p,X_HE,X_N2\n-,-,-,-\n400,2e5,0.2,0.8\n```\n",
        "T/K,p_bar,X_HE,X_N2\n400,2,0.2,0.8\n",
        "T in K, p in bar\nTemp (F),Pressure_(dyne/cm2),X_HE,X_N2\n260.33,2e6,0.2,0.8\n",
        "T,D,X_HE,X_N2\n400,1.395864139,0.2,0.8\n",
    ]);
    assert_states_refused(
        "T,p (Pa),X_N2\nK,bar,-\n400,2,1\n",
        "s.csv:2: the column `p (Pa)` has a second unit",
    );
    assert_states_refused("T,p,X_N2\nK,psig,-\n400,2,1\n", "unknown unit `psig`");
    assert_states_refused("t,T_gas,p,X_N2\n5,400,2e5,1\n", "`T_gas` may hold `T`");
}

#[test]
fn a_profile_is_read_as_other_programs_write_it() {
    let sandbox = Sandbox::new();
    let nodes = |profile: &str| {
        sandbox.write("p.csv", profile);
        build(&sandbox, with_profile("")).unwrap().nodes()
    };
    let clean = nodes(PROFILE);
    for profile in [
        "Distance_(cm),Axial_velocity_(cm/sec),Temperature_(K),Density_(g/cm3),Mass_fraction_HE_(),Mass_fraction_N2_()
         0,100,300,1.1e-3,0,1\n2,300,500,4e-4,0.1,0.9\n",
        "x,x_velocity,temp,rho,Y(HE),Y(N2),vy\nmm,m s-1,K,kg/m³,-,-,m/s\n0,1,300,1.1,0,1,0\n20,3,500,0.4,0.1,0.9,0\n",
        "grid,velocity,spreadRate,Lambda,T,D,Y_HE,Y_N2,radiative-heat-loss
         0,1,5,-9,300,1.1,0,1,0\n0.02,3,6,-9,500,0.4,0.1,0.9,2\n",
    ] {
        for (found, expected) in nodes(profile).iter().zip(&clean) {
            assert_below(found.pressure / expected.pressure - 1.0, 1e-13, profile);
            assert_below(found.density / expected.density - 1.0, 1e-13, profile);
            assert_below(found.velocity[0] - expected.velocity[0], 1e-13, profile);
        }
    }
    let helium = nodes("X (m),T,X(HE),sound_speed,level\n0,300,1,1019,2\n");
    assert_below(helium[0].density * GAS_CONSTANT * 300.0 / 4.002602e5 - 1.0, 1e-12, "helium");
}

#[test]
fn a_profile_refuses_a_column_that_may_hold_its_state() {
    let sandbox = Sandbox::new();
    for name in ["HE", "p_rel", "Druck (bar)", "gasDensity", "rho_mix", "V(cm/s)", "flow speed", "U:0", "vy"]
    {
        sandbox.write("p.csv", format!("x,T,{name}\n0,300,2\n"));
        let error = build(&sandbox, with_profile("")).err().unwrap().to_string();
        assert!(error.contains("p.csv:1: ") && error.contains(&format!("`{name}`")), "{error}");
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_corrupt_case_or_profile_loads_or_is_refused(case in corrupted(CASE.as_bytes()), profile in corrupted(PROFILE.as_bytes())) {
        let sandbox = Sandbox::new();
        sandbox.write("p.csv", profile);
        for error in [build(&sandbox, case), build(&sandbox, with_profile(""))].into_iter().filter_map(Result::err) {
            prop_assert_eq!(error.exit_code(), 2);
        }
    }

    #[test]
    fn a_corrupt_table_of_states_is_read_or_refused(states in corrupted(STATES.as_bytes())) {
        let sandbox = Sandbox::new();
        sandbox.write("s.csv", states);
        let outcome = sandbox.run("properties helium_nitrogen --states s.csv");
        prop_assert!(outcome.code == Some(0) || (outcome.code == Some(2) && outcome.err.contains("s.csv")), "{}", outcome.err);
    }
}
