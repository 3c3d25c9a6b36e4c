//! Graph files and fault trees as other programs write them.

use super::{case, event, model, tree};
use crate::command::{json_and_remarks, refused};

const ROUTE: &str = "name,from,to\nRoute,s,a\nRoute,a,b\nRoute,b,t\n";

fn graphml(keys: &str, default: &str, body: &str) -> String {
    format!(r#"<graphml>{keys}<graph edgedefault="{default}">{body}</graph></graphml>"#)
}

#[test]
fn links_that_share_a_name() {
    let route = case("grid.csv", ROUTE);
    route
        .across("--p 0.9")
        .is(0.9)
        .says(&["warning", "3 links share 1 name", "--link-names"]);
    route
        .across("--p 0.9 --link-names shared")
        .is(0.9)
        .is_quiet();
    route
        .across("--p 0.9 --link-names separate")
        .is(0.729)
        .is_quiet();
    route
        .across("--p 0.9 --link-names separate --up Route#2")
        .is(0.81);
    route.refuses(
        "cuts {} --source s --sink t --link-names separate --up Route",
        &["several", "Route#3"],
    );
    case("both.csv", "name,from,to\nL,s,t\nL,t,s\n")
        .across("--p 0.9 --directed")
        .is(0.9)
        .is_quiet();

    let keys = r#"<key id="n" for="edge" attr.name="name"/><key id="c" for="graph" attr.name="created_with"/>"#;
    let street = |from, to| {
        format!(r#"<edge source="{from}" target="{to}"><data key="n">Mill Lane</data></edge>"#)
    };
    let body = format!(
        r#"<data key="c">OSMnx 2.0</data>{}{}"#,
        street("s", "a"),
        street("a", "t")
    );
    case("town.graphml", graphml(keys, "undirected", &body))
        .across("--p 0.9")
        .is(0.81)
        .is_quiet();
}

#[test]
fn a_link_answers_to_its_id() {
    let edges = r#"<edge id="L7" source="s" target="t"/><edge id="L8" source="s" target="t"/>"#;
    for file in [
        case("a.graphml", graphml("", "undirected", edges)),
        case("a.csv", "Id,Source,Target\nL7,s,t\nL8,s,t\n"),
        case("a.dot", "graph { s -- t [id=L7]; s -- t [id=L8] }"),
        case(
            "a.json",
            r#"{"links": [{"id": "L7", "source": "s", "target": "t"}, {"source": "s", "target": "t"}]}"#,
        ),
    ] {
        file.across("--p 0.9 --down L7").is(0.9).is_quiet();
    }
}

#[test]
fn links_are_one_way_as_graphviz_draws_them() {
    for (link, forwards, backwards) in [
        ("", 0.9, 0.0),
        ("dir=none", 0.9, 0.9),
        ("arrowhead=none", 0.9, 0.9),
        ("arrowtail=none", 0.9, 0.0),
        ("dir=back", 0.0, 0.9),
        ("dir=back, arrowtail=none", 0.9, 0.9),
        ("dir=both, arrowhead=none", 0.0, 0.9),
        ("dir=both, arrowtail=none", 0.9, 0.0),
    ] {
        case("a.dot", format!("digraph {{ s -> t [{link}] }}"))
            .across("--p 0.9")
            .is(forwards);
        case("a.dot", format!("digraph {{ edge [{link}]; t -> s }}"))
            .across("--p 0.9")
            .is(backwards);
    }
    case("a.dot", "graph { s -- t; s -- t [style=invis] }")
        .across("--p 0.9")
        .is(0.9)
        .says(&["invis"]);
}

#[test]
fn defaults_belong_to_their_own_graph() {
    case(
        "a.dot",
        "graph { subgraph A { x } edge [p=0.5]; subgraph A { s -- t } }",
    )
    .across("")
    .is(0.5);
    case(
        "a.dot",
        "graph { subgraph A { edge [p=0.7] } edge [p=0.5]; subgraph A { s -- t } }",
    )
    .across("")
    .is(0.7);
    let nested = |outer, middle, inner| {
        let link = r#"<node id="s"/><node id="t"/><edge source="t" target="s"/>"#;
        let inner = format!(r#"<node id="h"><graph edgedefault="{inner}">{link}</graph></node>"#);
        let middle =
            format!(r#"<node id="g"><graph edgedefault="{middle}">{inner}</graph></node>"#);
        case("a.graphml", graphml("", outer, &middle))
    };
    nested("directed", "undirected", "directed")
        .across("--p 0.9")
        .is(0.0);
    nested("undirected", "directed", "undirected")
        .across("--p 0.9")
        .is(0.9);
}

#[test]
fn a_missing_value_is_no_name_and_no_vertex() {
    for missing in ["#N/A", "#REF!", "NaN", "<NA>", "NULL"] {
        case(
            "a.csv",
            format!("from,to,name\ns,a,{missing}\na,t,{missing}\n"),
        )
        .across("--p 0.9")
        .is(0.81);
        for file in [
            case("a.csv", format!("from,to\ns,{missing}\nt,{missing}\n")),
            case("a.edges", format!("s t\n{missing} s\n{missing} t\n")),
        ] {
            file.refuses("check {}", &[missing, "missing value"]);
        }
    }
    case("a.csv", "from,to\ns,NA\nNA,t\n")
        .across("--p 0.9")
        .is(0.81)
        .says(&["warning", "`NA`"]);
}

#[test]
fn a_hash_in_a_name_and_before_a_comment() {
    let rows = |name| format!("name,from,to,p\n{name},s,t,0.9\nL2,s,t,0.9\n");
    case("a.csv", rows("\"# 1\""))
        .across("")
        .is(0.99)
        .has_no_warning();
    case("a.csv", rows("# 1"))
        .across("")
        .is(0.9)
        .says(&["warning", "comments", "line 2"]);
    case("a.csv", "from,to,p\n\"# as built, 2024\",,\ns,t,0.9\n")
        .across("")
        .is(0.9)
        .has_no_warning();
}

#[test]
fn workbooks_with_formulas_and_merged_cells() {
    let ask = |name| {
        [
            "reliability",
            name,
            "--source",
            "s",
            "--sink",
            "t",
            "--p",
            "0.99",
        ]
    };
    refused(
        &ask("tests/suite/faults/unsaved.xlsx"),
        2,
        &["formula", "no saved value", "=1-0.5"],
    );
    // `s` spans the first two rows, and p = 0.5 the last two: (0.9 · 0.5) in parallel with 0.5.
    let (answer, remarks) = json_and_remarks(&ask("tests/suite/faults/merged.xlsx")[..6]);
    assert_eq!(
        (answer["reliability"].as_f64(), remarks.contains("warning")),
        (Some(0.725), false)
    );
}

#[test]
fn western_letters_in_a_legacy_code_page() {
    let gml = b"graph [ node [ id 0 label \"Troms\xf8\" ] node [ id 1 label \"Bod\xf8\" ] edge [ source 0 target 1 ] ]";
    for file in [
        case("a.gml", gml),
        case("a.csv", b"from,to\nTroms\xf8,Bod\xf8\n"),
    ] {
        file.ask("reliability {} --source Tromsø --sink Bodø --p 0.9")
            .is(0.9);
    }
}

#[test]
fn a_header_is_judged_by_its_unit() {
    let link =
        |header: &str, value: &str| case("a.csv", format!("from,to,{header}\ns,t,{value}\n"));
    for header in [
        "Q (m3/s)",
        "P (MW)",
        "Q [MVAr]",
        "p (bar)",
        "P (p.u.)",
        "Rate (Gb/s)",
        "rate [MVA]",
        "lambda (nm)",
    ] {
        link(header, "0.05").across("--p 0.9").is(0.9).says(&[
            "warning",
            header,
            "no failure data",
        ]);
    }
    for (header, value) in [
        ("p (%)", "90"),
        ("Reliability", "0.9"),
        ("availability [%]", "90"),
        ("q (per demand)", "0.1"),
    ] {
        link(header, value).across("").is(0.9).has_no_warning();
    }
    for (header, value) in [
        ("Failure rate (1/yr)", "0.5"),
        ("failure_rate", "0.5"),
        ("lambda [f/yr]", "0.5"),
        ("MTBF (h)", "2"),
    ] {
        link(header, value)
            .across("--time 2")
            .is((-1.0_f64).exp())
            .has_no_warning();
    }
    link("Q (m3/s),q", "5,0.1").across("").is(0.9);
    link("availability,p", "0.5,0.9").across("").is(0.9).says(&[
        "warning",
        "no effect",
        "availability",
    ]);
    link("reliability", "high")
        .across("--p 0.9")
        .is(0.9)
        .says(&["no effect", "reliability"]);
    link("availability", "99.9").refuses("check {}", &["99.9", "between 0 and 1", "--ignore-data"]);
    link("rate (%/yr)", "5")
        .across("--time 2")
        .is((-0.1_f64).exp());
    model("A = { mtbf = 2 }", "A")
        .ask("reliability {} --time 2")
        .is((-1.0_f64).exp())
        .is_quiet();
    model("A = { mtbf = 2, rate = 1 }", "A").refuses("check {}", &["mtbf"]);
}

#[test]
fn a_rate_per_length_needs_the_length() {
    for header in [
        "Rate [1/yr/km]",
        "failure rate (f/km.yr)",
        "lambda (per km per year)",
    ] {
        case("a.csv", format!("from,to,{header}\ns,t,0.01\n")).refuses("check {}", &["length"]);
        let line = case(
            "a.csv",
            format!("from,to,{header},Length (m)\ns,t,0.01,25000\n"),
        );
        line.across("--time 4")
            .is((-1.0_f64).exp())
            .says(&["multiplied"])
            .has_no_warning();
    }
}

#[test]
fn columns_and_attributes_without_effect_are_named() {
    case("a.csv", "from,to,Ausfallrate\ns,t,0.002\n")
        .across("--p 0.9")
        .is(0.9)
        .says(&["warning", "Ausfallrate"]);
    case("a.csv", "from,to,shape,scale\ns,t,2,9\n")
        .across("--p 0.9")
        .says(&["warning", "`scale`, `shape`"]);
    case("a.dot", "graph { s -- t [fail_prob=0.1, color=red] }")
        .across("--p 0.9")
        .says(&["warning", "`fail_prob`"]);
    case(
        "a.dot",
        "graph { s [shape=box]; s -- t [color=red, label=x] }",
    )
    .across("--p 0.9")
    .is_quiet();
    // Ten of the hundred hours are run.
    let resting = case("a.csv", "from,to,duty.on,duty.off\ns,t,1,9\n");
    resting
        .across("--rate 0.01 --time 100")
        .is((-0.1_f64).exp())
        .says(&["duty"]);
}

#[test]
fn weights_can_be_ignored() {
    case("a.edges", "s a 1\na t 1\n")
        .across("--p 0.9")
        .is(1.0)
        .says(&["--p", "--ignore-data"])
        .says(&["weight"]);
    for file in [
        case("a.edges", "s a 1\na t 35\n"),
        case("a.csv", "from,to,P,Q\ns,a,80,12\na,t,1.5,-3\n"),
    ] {
        file.refuses("check {}", &["--ignore-data"]);
        file.across("--p 0.9 --ignore-data").is(0.81).is_quiet();
    }
    model("A = 0.5", "A")
        .ask("reliability {} --p 0.9 --ignore-data")
        .is(0.9)
        .is_quiet();
}

#[test]
fn what_looks_like_an_edge_list() {
    let all = "reliability {} --terminals all --p 0.9";
    for header in [
        "node1,node2",
        "From Bus,To Bus",
        "Node A,Node B",
        "u,v",
        "src,dst",
    ] {
        case("a.txt", format!("{header}\ns,a\na,t\n"))
            .ask(all)
            .is(0.81)
            .is_quiet();
    }
    case("a.txt", "node1 node2\nnode2 node3\n")
        .ask(all)
        .is(0.81)
        .is_quiet();
    case("a.txt", "0 1 1\n1 0 1\n1 1 0\n").refuses(all, &["matrix"]);
    case("a.txt", "0,1,0,0\n0,0,1,0\n0,0,0,1\n0,0,0,0\n").refuses(all, &["matrix"]);
    let floats = case("a.csv", "from,to,p\n1,2.0,0.9\n2,3.0,0.9\n");
    floats
        .ask("reliability {} --source 1 --sink 3")
        .is(0.81)
        .says(&["warning", "`2.0` and `2`"]);
}

#[test]
fn a_foreign_format_is_named() {
    for (name, text, kind) in [
        ("net.inp", "[TITLE]\nTown\n[CONDUITS]\n1 a b\n", "SWMM"),
        (
            "a.net",
            "*Vertices 2\n1 \"s\"\n2 \"t\"\n*Edges\n1 2\n",
            "Pajek",
        ),
        (
            "a.gexf",
            "<?xml version='1.0'?>\n<gexf><graph/></gexf>",
            "GEXF",
        ),
        (
            "a.json",
            r#"{"type": "FeatureCollection", "features": []}"#,
            "GeoJSON",
        ),
        ("a.csv", "%PDF-1.7\n", "PDF"),
    ] {
        case(name, text).refuses("check {}", &[kind, "does not read"]);
    }
}

#[test]
fn fault_trees_as_other_tools_write_them() {
    let (both, events) = (
        format!("<and>{}{}</and>", event("a"), event("b")),
        [("a", 0.1), ("b", 0.2)],
    );
    let whole = tree(&both, &events);
    case("a.xml", whole.replace("opsa-mef", "open-psa"))
        .ask("reliability {}")
        .is(0.98)
        .is_quiet();

    let include = |pointer| {
        let link = format!(
            r#"<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="b.xml" xpointer="{pointer}"/>"#
        );
        let outer = case("a.xml", format!("<opsa-mef>{link}</opsa-mef>"));
        outer.scratch.file("b.xml", &whole);
        outer
    };
    include("xpointer(/opsa-mef/*)")
        .ask("reliability {}")
        .is(0.98)
        .is_quiet();
    include("xpointer(/opsa-mef/model-data)").refuses("check {}", &["xpointer"]);

    let second = format!(
        r#"<define-fault-tree name="G"><define-gate name="top">{}</define-gate></define-fault-tree>"#,
        both.replace("and", "or")
    );
    let two = case(
        "a.xml",
        whole.replace("</opsa-mef>", &format!("{second}</opsa-mef>")),
    );
    two.ask("reliability {} --top F.top")
        .is(0.98)
        .says(&["warning", "`top`"]);
    two.ask("reliability {} --top G.top").is(0.72);

    let group = r#"<define-CCF-group name="G" model="phi-factor"><members><basic-event name="a"/><basic-event name="b"/></members>
        <distribution><float value="0.01"/></distribution>
        <factors><factor level="1"><float value="0.9"/></factor><factor level="2"><float value="0.9"/></factor></factors>
        </define-CCF-group></opsa-mef>"#;
    case(
        "a.xml",
        tree(&both, &events[..0]).replace("</opsa-mef>", group),
    )
    .ask("check {}")
    .says(&["phi", "1.8"]);
}
