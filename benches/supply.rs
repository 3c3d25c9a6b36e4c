//! Every load of a network at once, beside the dearest single load.
//!
//! It needs `PATHCUT_DATA` to hold `real/networks/`. Each time includes the reading.

mod common;

use std::time::Instant;

use common::{best, data, peak_megabytes};
use pathcut::{Reader, Scenario, SupplyOptions, System};

/// So many loads are solved one by one, and the slowest few of them again.
const TRIED: usize = 300;
const RETRIED: usize = 3;

fn main() {
    for name in ["ky4.inp", "Net6.inp", "case1354pegase.m"] {
        let Some(path) = data().map(|folder| folder.join("real/networks").join(name)) else {
            return println!("set PATHCUT_DATA to a folder with real/networks/{name}");
        };
        let read = |reader: Reader, scenario: Scenario| {
            System::new(reader.load([&path]).unwrap(), &scenario).unwrap()
        };
        let fixed = || Scenario::default().p(0.99);
        let supply = |scenario: Scenario, options: SupplyOptions| {
            best(|| {
                read(Reader::default(), scenario.clone())
                    .supply_with(&options)
                    .unwrap()
            })
        };
        let (loads, _) = supply(fixed(), SupplyOptions::default().loads_only(true));
        let (whole, answer) = supply(fixed(), SupplyOptions::default());
        let repaired = Scenario::default().rate("0.2/year").mttr("8 h");
        let (under_repair, _) = supply(repaired, SupplyOptions::default().repair(true));

        let one = |vertex: &str| {
            read(Reader::default().sink(vertex), fixed())
                .reliability()
                .unwrap()
        };
        let mut times = Vec::new();
        for load in answer
            .loads
            .iter()
            .step_by(answer.loads.len().div_ceil(TRIED))
        {
            let start = Instant::now();
            let unreliability = one(&load.vertex).unreliability;
            times.push((start.elapsed(), &load.vertex));
            assert!((unreliability - load.risk()).abs() <= 1e-10 * unreliability);
        }
        times.sort();
        let slowest = times.iter().rev().take(RETRIED);
        let dearest = slowest
            .map(|(_, vertex)| best(|| one(vertex)).0)
            .fold(0.0, f64::max);
        println!(
            "{name}: dearest of {} single loads {dearest:.3} s; all {} loads {loads:.3} s ({:.1} times), \
             with cuts and ranking {whole:.3} s ({:.1}), and under repair {under_repair:.3} s ({:.1}); \
             peak so far {:.0} MB",
            times.len(),
            answer.loads.len(),
            loads / dearest,
            whole / dearest,
            under_repair / dearest,
            peak_megabytes().unwrap_or(0.0)
        );
    }
}
