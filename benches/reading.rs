//! Reading is linear: the time for each link or gate, at 100,000 and at a million.

mod common;

use pathcut::{Format, Reader};

/// A ladder-like network, or a chain of gates, of so many items.
fn sample(format: Format, count: usize) -> String {
    let links = |line: &dyn Fn(usize, usize) -> String| {
        (0..count)
            .map(|i| line(i / 2, i / 2 + 1 + i % 2))
            .collect::<Vec<_>>()
    };
    let each =
        |count: usize, line: &dyn Fn(usize) -> String| (0..count).map(line).collect::<Vec<_>>();
    let vertices = |line: &dyn Fn(usize) -> String| each(count / 2 + 2, line);
    match format {
        Format::Edges => links(&|u, v| format!("{u} {v} 0.9\n")).concat(),
        Format::Csv => format!(
            "from,to,p\n{}",
            links(&|u, v| format!("{u},{v},0.9\n")).concat()
        ),
        Format::Dot => format!(
            "graph {{\n{}}}",
            links(&|u, v| format!("{u} -- {v} [p=0.9]\n")).concat()
        ),
        Format::Json => format!(
            r#"{{"nodes": [{}], "edges": [{}]}}"#,
            vertices(&|v| format!(r#"{{"id": {v}}}"#)).join(","),
            links(&|u, v| format!(r#"{{"source": {u}, "target": {v}, "p": 0.9}}"#)).join(",")
        ),
        Format::Gml => format!(
            "graph [\n{}{}]",
            vertices(&|v| format!("node [ id {v} ]\n")).concat(),
            links(&|u, v| format!("edge [ source {u} target {v} p 0.9 ]\n")).concat()
        ),
        Format::Graphml => format!(
            r#"<graphml><key id="d" attr.name="p"/><graph>{}{}</graph></graphml>"#,
            vertices(&|v| format!(r#"<node id="{v}"/>"#)).concat(),
            links(&|u, v| format!(
                r#"<edge source="{u}" target="{v}"><data key="d">0.9</data></edge>"#
            ))
            .concat()
        ),
        Format::Toml => {
            format!(
                "[system]\nterminals = 'all'\nlinks = [{}]",
                links(&|u, v| format!("'{u} -[c{u}_{v}]- {v}',\n")).concat()
            )
        }
        Format::Epanet => format!(
            "[JUNCTIONS]\n{}[PIPES]\n{}",
            vertices(&|v| format!("{v} 0 1.5\n")).concat(),
            links(&|u, v| format!("p{u}_{v} {u} {v} 120.5 8 100 0 Open\n")).concat()
        ),
        Format::Matpower => format!(
            "mpc.bus = [\n{}];\nmpc.gen = [0 0 0 0 0 1 100 1];\nmpc.branch = [\n{}];",
            vertices(&|v| format!("{v} 1 1.5 0;\n")).concat(),
            links(&|u, v| format!("{u} {v} 0.01 0.1 0 0 0 0 0 0 1;\n")).concat()
        ),
        Format::Formula => links(&|u, v| format!("c{u}_{v}")).join(" & "),
        _ => {
            let gate = |i| {
                format!(
                    r#"<define-gate name="g{i}"><or><event name="e{i}"/><event name="g{}"/></or></define-gate>"#,
                    i + 1
                )
            };
            let event = |i| {
                format!(
                    r#"<define-basic-event name="e{i}"><float value="0.1"/></define-basic-event>"#
                )
            };
            let gates = each(count, &gate).concat();
            let events = each(count, &event).concat();
            format!(
                r#"<opsa-mef><define-fault-tree name="chain">{gates}{events}</define-fault-tree></opsa-mef>"#
            )
        }
    }
}

fn main() {
    use Format::*;
    println!(
        "{:<9} {:>14} {:>14} {:>6} {:>6}",
        "format", "µs each, 1e5", "µs each, 1e6", "ratio", "MB/s"
    );
    for format in [
        Edges, Csv, Json, Graphml, Gml, Dot, Epanet, Matpower, Toml, Formula, OpenPsa,
    ] {
        let [(small, _), (large, speed)] = [100_000, 1_000_000].map(|count| {
            let text = sample(format, count);
            let (seconds, components) = common::best(|| {
                Reader::default()
                    .format(format)
                    .parse(&text)
                    .unwrap()
                    .components()
                    .len()
            });
            assert!(components >= count);
            (
                seconds * 1e6 / count as f64,
                text.len() as f64 / 1e6 / seconds,
            )
        });
        println!(
            "{:<9} {small:>14.2} {large:>14.2} {:>6.2} {speed:>6.0}",
            format!("{format:?}"),
            large / small
        );
    }
}
