//! One small model for each feature, with its structure function and its joint law in closed form.

use super::{event, tree};

/// The components' names, by their bit in a state. A set bit is a component that works.
pub const NAMES: [&str; 3] = ["A", "B", "C"];
pub const STATES: std::ops::Range<usize> = 0..8;
pub const MTTR: f64 = 0.05;
const RATES: [f64; 3] = [0.5, 0.5, 0.2];

pub struct Feature {
    pub name: &'static str,
    pub file: &'static str,
    pub text: String,
    pub works: fn(bool, bool, bool) -> bool,
    /// The joint law of A and B at a time, by their two bits. C is independent.
    pair: Box<dyn Fn(f64) -> [f64; 4]>,
    pub is_independent: bool,
    /// The commands that must refuse it, each with a word of the reason.
    pub refusals: Vec<(&'static str, &'static str)>,
}

impl Feature {
    pub fn works(&self, state: usize) -> bool {
        (self.works)(state & 1 != 0, state & 2 != 0, state & 4 != 0)
    }

    /// The probability at a time of the states that fit.
    pub fn chance(&self, time: f64, fits: impl Fn(usize) -> bool) -> f64 {
        let (pair, c) = ((self.pair)(time), (-RATES[2] * time).exp());
        STATES
            .filter(|&state| fits(state))
            .map(|state| pair[state & 3] * if state & 4 != 0 { c } else { 1.0 - c })
            .sum()
    }

    /// Under a rule or a test, the long-run weights of A and B by their two bits, from the balance of
    /// failures and repairs.
    pub fn repaired_pair(&self) -> Option<[f64; 4]> {
        let repair = 1.0 / MTTR;
        let load = 0.5 * MTTR;
        Some(match self.name {
            "standby" => [load * load / 2.0, load / 2.0, load / 2.0, 1.0],
            "load sharing" => {
                let [a, b] = [0.5, 1.5].map(|rate| 1.0 / (rate + repair));
                let none = (0.5 * a + 1.5 * b) / (2.0 * repair);
                [none, a, b, 2.0 * (1.0 - repair * none)]
            }
            "common cause" => {
                let one = 0.45 / repair;
                [(0.1 + one) / (2.0 * repair), one, one, 1.0]
            }
            "periodic test" => {
                let a = (1.0 - exponential(0.7)) / 0.35;
                [(1.0 - a) * load, a * load, 1.0 - a, a]
            }
            _ => return None,
        })
    }

    fn refusing(mut self, refusals: &[(&'static str, &'static str)]) -> Self {
        self.refusals.extend(refusals);
        self
    }
}

fn exponential(time: f64) -> f64 {
    (-RATES[0] * time).exp()
}

fn beside_b(a: impl Fn(f64) -> f64 + 'static) -> Box<dyn Fn(f64) -> [f64; 4]> {
    Box::new(move |time| {
        let (a, b) = (a(time), exponential(time));
        [(1.0 - a) * (1.0 - b), a * (1.0 - b), (1.0 - a) * b, a * b]
    })
}

/// A network in which A and B are in parallel, and then C follows.
const PARALLEL: &str = "'s -[A]- x', 's -[B]- x', 'x -[C]- t'";

fn network(name: &'static str, a: &str, links: &str, rules: &str) -> Feature {
    let data = [
        a.to_owned(),
        format!("rate = {}", RATES[1]),
        format!("rate = {}", RATES[2]),
    ];
    let components: String = NAMES
        .iter()
        .zip(data)
        .map(|(name, data)| format!("{name} = {{ {data}, mttr = {MTTR} }}\n"))
        .collect();
    Feature {
        name,
        file: "model.toml",
        text: format!(
            "[components]\n{components}[system]\nsource = 's'\nsink = 't'\nlinks = [{links}]\n{rules}"
        ),
        works: |a, b, c| (a || b) && c,
        pair: beside_b(exponential),
        is_independent: true,
        refusals: Vec::new(),
    }
}

fn law(name: &'static str, a: &str, reliability: fn(f64) -> f64) -> Feature {
    Feature {
        pair: beside_b(reliability),
        ..network(name, a, PARALLEL, "")
    }
}

/// From the chances that only A works, that only B does, and that both do.
fn rule(name: &'static str, rule: &str, working: fn(f64) -> [f64; 3]) -> Feature {
    let pair = Box::new(move |time| {
        let [a, b, both] = working(time);
        [1.0 - a - b - both, a, b, both]
    });
    Feature {
        pair,
        is_independent: false,
        ..network(name, "rate = 0.5", PARALLEL, rule)
    }
    .refusing(&[("convert --to graphml", "cannot")])
}

fn fault_tree(name: &'static str, top: &str, a: &str) -> Feature {
    let time = "<system-mission-time/>";
    let decay = |rate: f64| format!(r#"<exponential><float value="{rate}"/>{time}</exponential>"#);
    let expressions = [
        if a.is_empty() {
            decay(RATES[0])
        } else {
            a.replace("TIME", time)
        },
        decay(RATES[1]),
        decay(RATES[2]),
    ];
    let repair =
        format!(r#"<attributes><attribute name="pathcut-mttr" value="{MTTR}"/></attributes>"#);
    let text = NAMES.iter().zip(expressions).fold(
        tree(top, &NAMES.map(|name| (name, 0.0))),
        |text, (name, expression)| {
            text.replace(
                &format!(r#"{name}"><float value="0"/>"#),
                &format!(r#"{name}">{repair}{expression}"#),
            )
        },
    );
    Feature {
        file: "tree.xml",
        text,
        ..network(name, "", "", "")
    }
    .refusing(&[("pairs", "need a network"), ("supply", "needs a network")])
}

fn votes() -> Feature {
    let keys = ["name", "rate", "mttr", "pathcut.needs", "pathcut.terminal"]
        .map(|key| format!(r#"<key id="{key}"/>"#))
        .concat();
    let data = |key: &str, value: &str| format!(r#"<data key="{key}">{value}</data>"#);
    let link = |(name, rate): (&&str, f64)| {
        let about = [
            data("name", name),
            data("rate", &rate.to_string()),
            data("mttr", &MTTR.to_string()),
        ]
        .concat();
        format!(r#"<edge source="s" target="t">{about}</edge>"#)
    };
    let (source, sink) = (
        data("pathcut.terminal", "source"),
        data("pathcut.terminal", "sink") + &data("pathcut.needs", "2"),
    );
    let links: String = NAMES.iter().zip(RATES).map(link).collect();
    let graph = format!(r#"<node id="s">{source}</node><node id="t">{sink}</node>{links}"#);
    Feature {
        file: "votes.graphml",
        text: format!(
            r#"<graphml>{keys}<graph edgedefault="undirected">{graph}</graph></graphml>"#
        ),
        works: |a, b, c| u8::from(a) + u8::from(b) + u8::from(c) >= 2,
        ..network("votes", "", "", "")
    }
}

fn normal(z: f64) -> f64 {
    0.5 * libm::erfc(z / 2_f64.sqrt())
}

pub fn all() -> Vec<Feature> {
    let [a, b, c] = NAMES.map(event);
    let (rate, no_formula) = ("rate = 0.5", [("convert --to open-psa", "cannot")]);
    let no_lifetime = |why| {
        [
            ("lifetime", why),
            ("lifetime --method simulation", why),
            ("importance --measure barlow_proschan", why),
        ]
    };
    let classical = [
        "reliability --method keystone",
        "reliability --method inclusion-exclusion",
        "reliability --method disjoint-products",
    ];
    let tested = r#"<periodic-test><float value="0.5"/><float value="0.7"/><float value="0.7"/>TIME</periodic-test>"#;
    vec![
        votes(),
        Feature {
            works: |a, b, c| a && (b || c),
            ..network(
                "shared",
                rate,
                "'s -[A]- x -[B]- t', 's -[C]- y -[A]- t'",
                "",
            )
        },
        Feature {
            works: |a, b, c| a || b && c,
            ..network(
                "one-way",
                rate,
                "'s -[A]-> t -> x', 's -[B]-> x -[C]-> t', 'y -> t -- z', 'x <- z'",
                "",
            )
        },
        Feature {
            works: |a, b, c| (a || !b) && c,
            ..fault_tree(
                "negation",
                &format!("<or><and>{a}<not>{b}</not></and>{c}</or>"),
                "",
            )
        }
        .refusing(&no_lifetime("negations"))
        .refusing(&classical.map(|command| (command, "negations")))
        .refusing(&[("bounds", "negations"), ("signature", "negations")]),
        Feature {
            pair: beside_b(|time| exponential(time % 0.7)),
            ..fault_tree(
                "periodic test",
                &format!("<or><and>{a}{b}</and>{c}</or>"),
                tested,
            )
        }
        .refusing(&no_lifetime("no lifetime law"))
        .refusing(&[
            ("convert --to toml", "cannot"),
            ("convert --to graphml", "cannot"),
        ]),
        rule("standby", "[[standby]]\nmembers = ['A', 'B']", |time| {
            [0.0, 0.5 * time * exponential(time), exponential(time)]
        })
        .refusing(&no_formula),
        // Without A, B's hazard is 1.5.
        rule(
            "load sharing",
            "[[load_sharing]]\nfailed = ['A']\nmember = 'B'\nfactor = 3",
            |time| {
                let both = exponential(2.0 * time);
                [
                    exponential(time) - both,
                    both - exponential(3.0 * time),
                    both,
                ]
            },
        )
        .refusing(&no_formula),
        rule(
            "common cause",
            "[[common_cause]]\nmembers = ['A', 'B']\nbeta = 0.2",
            |time| {
                let both = exponential(1.8 * time);
                [exponential(time) - both, exponential(time) - both, both]
            },
        )
        .refusing(&no_formula),
        law(
            "duty",
            "rate = 0.5, duty = { on = 0.25, off = 0.5 }",
            |time| exponential((time / 0.75).floor() * 0.25 + (time % 0.75).min(0.25)),
        )
        .refusing(&[("availability", "duty cycle")])
        .refusing(&no_formula),
        law("fixed", "p = 0.9", |_| 0.9)
            .refusing(&[("importance --measure barlow_proschan", "no lifetime law")]),
        law(
            "weibull",
            "law = 'weibull', shape = 2, scale = 2, location = 0.5",
            |time| (-((time - 0.5).max(0.0) / 2.0).powi(2)).exp(),
        ),
        law("gamma", "law = 'gamma', shape = 2, scale = 1", |time| {
            (1.0 + time) * (-time).exp()
        })
        .refusing(&no_formula),
        law("normal", "law = 'normal', mean = 1, sd = 1", |time| {
            normal(time - 1.0)
        })
        .refusing(&no_formula),
        law(
            "lognormal",
            "law = 'lognormal', mu = 0, sigma = 0.5",
            |time| normal(time.ln() / 0.5),
        )
        .refusing(&no_formula),
        law(
            "loglogistic",
            "law = 'loglogistic', shape = 5, scale = 2",
            |time| 1.0 / (1.0 + (time / 2.0).powi(5)),
        ),
        law(
            "nhpp-power",
            "law = 'nhpp-power', lambda = 0.3, delta = 2",
            |time| (-0.3 * time * time).exp(),
        ),
        law(
            "nhpp-loglinear",
            "law = 'nhpp-loglinear', alpha0 = -1, alpha1 = 1",
            |time| (-((time - 1.0).exp() - (-1.0_f64).exp())).exp(),
        ),
        law("uniform", "law = 'uniform', min = 0.5, max = 3", |time| {
            ((3.0 - time) / 2.5).clamp(0.0, 1.0)
        }),
        law(
            "table",
            "law = 'table', times = [2, 3], reliability = [0.25, 0]",
            |time| {
                if time <= 2.0 { 0.5_f64.powf(time) } else { 0.0 }
            },
        )
        .refusing(&no_formula),
    ]
}
