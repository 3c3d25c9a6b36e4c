//! Tables of links and of vertices, with their owners' headers.

use super::load;
use crate::command::{close, text};
use crate::faults::case;

#[test]
fn usual_headers_need_no_flag() {
    for ends in [
        "From Bus,To Bus",
        "FROM_NODE,TO_NODE",
        "bus0,bus1",
        "Node A,Node B",
        "node1,node2",
    ] {
        let table =
            format!("{ends},Length (m),Fault rate (1/yr/km),Repair time (h)\ns,t,2500,0.2,12\n");
        let answer = case("a.csv", table)
            .ask("supply {} --source s --repair")
            .has_no_warning();
        let up = 1.0 / (1.0 + 0.5 * 12.0 / 8760.0);
        answer
            .has("/saifi", 0.5 * up, 1e-12)
            .has("/caidi", 12.0, 1e-12);
    }
}

#[test]
fn other_headers_are_listed_and_can_be_chosen() {
    let file = case("a.csv", "Von;Nach;Ausfall;Dauer\ns;t;0,5;12\n");
    file.refuses("supply {} --source s", &["Von;Nach", "--column from="]);
    let call = "supply {} --source s --repair --column from=Von --column to=Nach";
    file.refuses(call, &["`Ausfall`, `Dauer`", "--column rate=Ausfall"]);
    file.refuses(
        &format!("{call} --column rate=Ausfal"),
        &["no column `Ausfal`", "Ausfall"],
    );
    file.refuses(
        &format!("{call} --column rte=Ausfall"),
        &["unknown key `rte`"],
    );
    file.ask(&format!(
        "{call} --column rate=Ausfall[1/year] --column mttr=Dauer[h]"
    ))
    .has("/saidi", 6.0 / (1.0 + 6.0 / 8760.0), 1e-12);
}

#[test]
fn a_table_of_vertices_gives_loads_and_failures() {
    let file = case("a.csv", "from,to,p\ns,a,0.9\na,b,0.8\nb,c,0.5\n");
    let with = |vertices: &str| {
        format!(
            "supply {{}} --source s --vertices {}",
            file.scratch.file("v.csv", vertices)
        )
    };
    let answer = file.ask(&with("Bus,p,Demand [MW]\na,0.5,\nb,,10\nelsewhere,0.9,\n"));
    let answer = answer
        .has("/unserved_demand", 6.4, 1e-12)
        .says(&["warning", "elsewhere"])
        .json;
    assert_eq!(
        (
            answer["loads"].as_array().unwrap().len(),
            &answer["demand_unit"]
        ),
        (1, &"MW".into())
    );

    file.refuses(
        &with("id,demand\nb,1\nd,2\n"),
        &["`d` has a load", "v.csv:3"],
    );
    file.refuses(&with("id,demand\nb,1\nb,2\n"), &["second row", "v.csv:3"]);
    file.refuses(&with("id,customers\nb,many\n"), &["many", "v.csv:2"]);
}

#[test]
fn links_in_one_duct_fail_together() {
    let file = case(
        "a.csv",
        "from,to,q,srlg\ns,t,0.1,duct\ns,t,0.2,duct; bridge\n",
    );
    let both_fail = 0.01 + 0.99 * 0.1 * (0.01 + 0.99 * 0.2);
    file.across("--srlg-q 0.01")
        .is(1.0 - both_fail)
        .has_no_warning();
    file.across("").is(0.98).says(&["warning", "srlg"]);
    let cuts = file.ask("cuts {} --source s --sink t --srlg-q 0.01").json;
    assert_eq!(cuts["sets"][0], serde_json::json!(["duct"]));
    assert!(
        text(&file.words("draw {} --srlg-q 0.01")).contains("Shared risk: duct fails s-t, s-t#2.")
    );
}

#[test]
fn any_one_of_several_sources_suffices_for_every_command() {
    let file = case("a.txt", "a x\nb x\nx t\nb y\n");
    let ask = |command: &str| file.ask(&format!("{command} {{}} --sources a,b --sink t --p 0.9"));
    for command in [
        "analyze",
        "reliability",
        "explain",
        "reliability --method keystone",
    ] {
        ask(command).is(0.99 * 0.9);
    }
    assert_eq!(
        ask("cuts").json["sets"],
        serde_json::json!([["x-t"], ["a-x", "b-x"]])
    );
    file.ask("reliability {} --sources a,b --terminals t,y --p 0.9")
        .is(0.99 * 0.81);
    let drawing = text(&file.words("draw {} --sources a,b --sink t"));
    assert!(drawing.contains("From any of `a`, `b` to t."), "{drawing}");
    assert_eq!(drawing.matches(r#"<rect class="terminal""#).count(), 3);

    let supply = file.ask("supply {} --sources a,b --p 0.9").json;
    close(load(&supply, "t")["reliability"].clone(), 0.891, 1e-12);
    file.refuses("supply {} --p 0.9", &["no sources", "--sources"]);
    file.refuses("supply {} --sources a,z --p 0.9", &["`z`"]);
}

#[test]
fn a_load_that_looks_like_a_formula_stays_text_in_csv() {
    let file = case("a.csv", "from,to,p\ns,\"=SUM(1,2)\",0.75\n");
    let csv = text(&file.words("supply {} --source s --csv"));
    assert_eq!(csv.lines().nth(1), Some("\"'=SUM(1,2)\",0.75,0.25,0.0,0.0"));
}
