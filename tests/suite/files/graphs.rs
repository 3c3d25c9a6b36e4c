use pathcut::{Format, Model, Reader, Result, Scenario, System};

use super::{names, reliability, wrong};
use crate::command::{Scratch, close, json, root};

fn reader() -> Reader {
    Reader::default().source("s").sink("t")
}

fn read(format: Format, text: &str) -> Result<Model> {
    reader().format(format).parse(text)
}

/// The files named after NetworkX, igraph and Graphviz were written by those programs.
#[test]
fn every_sample_is_the_bridge_however_it_is_saved() {
    let (scratch, mut samples) = (Scratch::new(), 0);
    for path in std::fs::read_dir(root().join("fixtures/formats"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        if Format::of(&path) == Some(Format::OpenPsa) {
            continue;
        }
        samples += 1;
        close(reliability(reader().load([&path])), 0.766, 1e-14);
        assert!(
            names(reader().load([&path]))
                .iter()
                .any(|name| name == "s-Köln" || name == "Köln-s"),
            "{path:?}"
        );
        let Ok(text) = std::fs::read_to_string(&path) else {
            continue;
        };
        close(reliability(reader().parse(&text)), 0.766, 1e-14);
        let windows = format!("\u{feff}\n{text}\n").replace('\n', " \r\n");
        let saved: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let copy = scratch.file(
            &path.file_name().unwrap().to_str().unwrap().to_uppercase(),
            saved,
        );
        close(reliability(reader().load([copy])), 0.766, 1e-14);
    }
    assert!(samples > 10);
}

#[test]
fn edge_lists_as_people_type_them() {
    for text in [
        "s x 0.9 # main\nx t 80%",
        "s x 0,9\nx t 0,8",
        "s,x,0.9\nx,t,0.8",
        "s;x;0,9\nx;t;0,8\n;;",
        "s\tNew York\t0.9\nNew York\tt\t0.8",
        "s \"New York\" 0.9\n'New York' t 0.8",
        "s (0, 1) {'p': 0.9, 'pos': (1, 2)}\n(0, 1) t {'q': np.float64(0.2)}",
        "Our links\n\nFrom To Q\ns x 0.1\nx t 0.2",
    ] {
        close(reliability(read(Format::Edges, text)), 0.72, 1e-14);
    }
    assert_eq!(
        names(Reader::default().parse("source target\nsource x\nx target")).len(),
        3
    );
    wrong(
        read(Format::Edges, "Backbone links\ns x 0.9\nx t 0.8"),
        "title",
    );
    assert_eq!(
        wrong(read(Format::Edges, "s x 0.9\nx t 12"), "between 0 and 1").line(),
        Some(2)
    );
}

#[test]
fn links_are_named_as_written() {
    assert_eq!(
        names(read(Format::Edges, "s t\ns t\nt s\ns t")),
        ["s-t", "s-t#2", "t-s", "s-t#3"]
    );
    assert_eq!(
        names(read(Format::Csv, "from,to,name\ns,t,\ns,x,s-t\nx,t,s-t")),
        ["s-t#2", "s-t"]
    );
    wrong(
        read(Format::Csv, "from,to,name,p\ns,x,A,0.9\nx,t,A,0.8"),
        "other data",
    );
    wrong(
        reader()
            .node_p(0.9)
            .parse("from,to,name,p\ns,x,x,0.9\nx,t,,0.8"),
        "both named `x`",
    );
}

#[test]
fn an_empty_cell_is_no_data() {
    let model = read(
        Format::Csv,
        "Source;Target;P;Type\ns;x;;Directed\nx;t;0,5;Undirected",
    )
    .unwrap();
    assert_eq!(model.inventory().without_data, 1);
    close(
        reliability(read(
            Format::Csv,
            "from,to,p,directed\nt,s,0.5,yes\nt,s,0.25,no",
        )),
        0.25,
        1e-15,
    );
    wrong(read(Format::Csv, "from,to,p\ns,,0.9"), "no `to`");
    let mixed = read(Format::Csv, "from,to,mttf (years),mttr (h)\ns,t,5,8").unwrap();
    let repaired = System::new(mixed, &Scenario::default())
        .unwrap()
        .availability()
        .unwrap();
    close(repaired.unavailability, 8.0 / (5.0 * 8760.0 + 8.0), 1e-14);
}

#[test]
fn links_fail_beside_vertices_only_if_they_have_data() {
    let line = Scratch::new();
    let file = line.file("line.edges", "s x\nx t");
    let flags = [
        "reliability",
        &file,
        "--source",
        "s",
        "--sink",
        "t",
        "--node-p",
        "0.5",
    ];
    close(json(&flags)["reliability"].clone(), 0.5, 1e-15);
    close(
        json(&[&flags[..], &["--p", "0.9"]].concat())["reliability"].clone(),
        0.405,
        1e-15,
    );
    wrong(
        Reader::default().all_terminals().node_p(0.5).parse("s t"),
        "--terminals all",
    );
}

#[test]
fn dot_has_defaults_subgraphs_and_arrowheads() {
    for (text, expected) in [
        ("graph { edge [p=0.5]; s -- {a b} -- t }", 0.4375),
        ("graph { {edge [p=0.5] s -- a} a:n -- t }", 0.45),
        ("graph { edge [p=0.5]; s -- t [q=1e-1] }", 0.9),
        (
            "strict graph { s -- t [p=0.1]; t -- s [p=\"0.\" + \"5\"] }",
            0.5,
        ),
        ("graph { s -- t [p=0.5]; t -- s [p=0.5] }", 0.75),
        (
            "digraph { t -> s [p=0.5]; t -> s [p=0.25, dir=both] /* } */ }",
            0.25,
        ),
        (
            "graph { s -- x -- t [p=1]; x [p=0.5, shape=box, label=<<b>x</b>>] }",
            0.5,
        ),
    ] {
        close(reliability(read(Format::Dot, text)), expected, 1e-14);
    }
    wrong(read(Format::Dot, "graph { s -> t }"), "does not belong");
    wrong(read(Format::Dot, "graph { s -- t [p=0,9] }"), "`=`");
}

#[test]
fn graphml_has_defaults_and_yed_s_labels() {
    let node = |id, label| {
        format!(r#"<node id="{id}"><data key="g"><y:NodeLabel>{label}</y:NodeLabel></data></node>"#)
    };
    let text = format!(
        r#"<graphml xmlns:y="y"><key id="g" for="all"/><key id="d" for="edge" attr.name="p">
            <default>0.5</default></key>
        <graph edgedefault="directed">{}<node id="n1"><graph>{}</graph></node>
        <edge source="n1::n0" target="n0"><data key="g"><y:Arrows source="none" target="none"/>
        </data></edge>
        <edge source="n1::n0" target="n0"><data key="d">0.9</data></edge></graph></graphml>"#,
        node("n0", "s"),
        node("n1::n0", "t")
    );
    close(reliability(reader().parse(&text)), 0.5, 1e-15);
    close(
        reliability(Reader::default().source("n0").all_terminals().parse(&text)),
        0.5,
        1e-15,
    );
    wrong(
        reader().parse(&text.replace(r#"target="n0""#, r#"target="n9""#)),
        "no listed vertex",
    );
    wrong(
        reader().parse("<graphml><graph><hyperedge/></graph></graphml>"),
        "hyperedge",
    );
}

#[test]
fn a_shared_label_is_no_terminal() {
    let text = r#"graph [ node [ id 0 label "s" ] node [ id 1 label "t" ] node [ id 2 label "t" ]
        edge [ source 0 target 1 p 0.5 ] edge [ source 0 target 2 p 0.25 ] ]"#;
    wrong(reader().parse(text), "`t#1`, `t#2`");
    close(
        reliability(Reader::default().source("s").sink(2).parse(text)),
        0.25,
        1e-15,
    );
}

#[test]
fn json_in_its_dialects() {
    for text in [
        r#"{"nodes": [{"name": "s"}, {"name": "t"}],
            "links": [{"source": 0, "target": 1, "p": 0.5}]}"#,
        r#"{"directed": true, "edges": [{"source": "s", "target": "t", "p": 0.5, "x": NaN},
            {"source": "t", "target": "s"}]}"#,
        r#"{"nodes": [{"key": "s"}, {"key": "t"}],
            "edges": [{"source": "s", "target": "t", "attributes": {"q": "50%"}}]}"#,
    ] {
        close(reliability(reader().parse(text)), 0.5, 1e-15);
    }
    assert_eq!(
        wrong(
            reader().parse("{\"edges\": [\n{\"source\": \"s\"}]}"),
            "`target`"
        )
        .line(),
        Some(2)
    );
}

#[test]
fn accents_join_names_and_lookalikes_are_told() {
    close(
        reliability(read(Format::Csv, "from,to\ns,Dol\u{e9}\nDole\u{301},t")),
        0.81,
        1e-15,
    );
    assert_eq!(names(Model::from_formula("\u{e9} & e\u{301}")).len(), 1);
    let model = read(Format::Csv, "from,to\ns,Lyon\nlyon.,t").unwrap();
    let island = "the system never works, since no links lead from `s` to `t`";
    assert_eq!(
        model.warnings(),
        [
            "`Lyon` and `lyon.` look alike, but are two vertices",
            island
        ]
    );
}
