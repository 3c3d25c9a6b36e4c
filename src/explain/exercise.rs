//! A fresh problem from a seed.
//!
//! The system is a ladder from s to t. Its two rails and at least one link between them make it a network
//! that is not series-parallel, in which every link matters and no two cross.

use std::ops::RangeInclusive;

use itertools::Itertools;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use serde::{Deserialize, Serialize};

use super::document::{Chapter, Line, SHOWN, phrase};
use super::{ExplainOptions, Section, Solution};
use crate::analysis::{Scenario, Sets, System};
use crate::error::{Error, Result, Setting};
use crate::model::Model;
use crate::options::setters;
use crate::sorting::Arrange;

/// The bridge is the smallest such system. Past the other end, nobody solves one by hand.
const SIZES: RangeInclusive<usize> = 5..=12;
const RELIABILITIES: [&str; 6] = ["0.5", "0.6", "0.7", "0.8", "0.9", "0.95"];

/// Which problem to make.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ExerciseOptions {
    /// The number of components, from 5 to 12; 6 unless given.
    pub components: Option<usize>,
    /// The same seed gives the same problem; 1 unless given.
    pub seed: Option<u64>,
}

setters!(ExerciseOptions {
    components: usize,
    seed: u64
});

/// A problem with its answers. It prints as the question.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Exercise {
    /// The seed that makes it again.
    pub seed: u64,
    /// The system, as the text of a model file.
    pub model: String,
    /// Its minimal path sets.
    pub paths: Sets,
    /// Its minimal cut sets.
    pub cuts: Sets,
    /// Its reliability.
    pub reliability: f64,
    /// The sheet for the students, which holds no answer.
    #[serde(skip)]
    pub question: Solution,
    /// The worked solution.
    #[serde(skip)]
    pub solution: Solution,
}

/// A vertex by its column, and by its height: 1 on the upper rail, −1 on the lower and 0 between.
type Place = (i32, i32);

/// Makes a problem: a system that is not series-parallel, a question sheet, and a separate solution.
///
/// ```
/// use pathcut::explain::{ExerciseOptions, Format, exercise};
///
/// let made = exercise(&ExerciseOptions::default().components(7).seed(3))?;
/// let answer = made.reliability.to_string();
/// assert!(made.solution.render(Format::Text).contains(&answer));
/// assert!(!made.question.render(Format::Text).contains(&answer));
/// # Ok::<(), pathcut::Error>(())
/// ```
///
/// # Errors
///
/// [`Input`](crate::ErrorKind::Input) if the number of components is out of range.
pub fn exercise(options: &ExerciseOptions) -> Result<Exercise> {
    let size = options.components.unwrap_or(6);
    if !SIZES.contains(&size) {
        let rule = format!(
            "an exercise has {} to {} components",
            SIZES.start(),
            SIZES.end()
        );
        let error = Error::invalid(Setting::Components.subject(), size, &rule);
        return Err(error.help("every smaller system of links is series-parallel, and a larger one is too long by hand"));
    }
    let seed = options.seed.unwrap_or(1);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let below = &mut |bound: usize| (random.next_u64() % bound as u64) as usize;
    let title = format!("Exercise {seed}");
    let (links, reliabilities, model, system) = loop {
        let links = links(size, below);
        let reliabilities = links
            .iter()
            .map(|_| RELIABILITIES[below(RELIABILITIES.len())])
            .collect_vec();
        let model = model_file(&title, &links, &reliabilities);
        let system = System::new(Model::from_toml(&model)?, &Scenario::default())?;
        // Most draws pass. The solution must list every set, and a student must find them all.
        if system.paths()?.sets.len().max(system.cuts()?.sets.len()) <= SHOWN {
            break (links, reliabilities, model, system);
        }
    };
    let worked = |sections: &[Section]| {
        system.explain_with(&ExplainOptions::default().sections(sections).digits(6))
    };
    let mut solution = worked(&[
        Section::Diagram,
        Section::Sets,
        Section::Structure,
        Section::Steps,
        Section::Result,
        Section::Importance,
        Section::Bounds,
    ])?;
    // The questions ask for two forms, each a sentence and a formula, and not for the expanded one.
    let is_structure = |chapter: &&mut Chapter| chapter.kind == Section::Structure;
    for chapter in solution.sections.iter_mut().filter(is_structure) {
        chapter.blocks.truncate(4);
    }
    solution.gather_notes();
    solution.title = Some(format!("{title}: solution"));
    Ok(Exercise {
        seed,
        paths: system.paths()?,
        cuts: system.cuts()?,
        reliability: system.reliability()?.reliability,
        question: question(worked(&[Section::Diagram])?, &links, &reliabilities),
        solution,
        model,
    })
}

/// So many links, from left to right.
fn links(size: usize, below: &mut dyn FnMut(usize) -> usize) -> Vec<[Place; 2]> {
    // The rails take two links for each column and two more, and one must be left to join them.
    let most_columns = ((size - 3) / 2).min(3);
    let columns = (most_columns - below(2).min(most_columns - 1)) as i32;
    let on_rail = |column: i32, height: i32| {
        (
            column,
            if (1..=columns).contains(&column) {
                height
            } else {
                0
            },
        )
    };
    let rails = (0..=columns).flat_map(|column| {
        [1, -1].map(|height| [on_rail(column, height), on_rail(column + 1, height)])
    });
    let mut links = rails.collect_vec();

    let mut across = (1..=columns)
        .map(|column| [(column, 1), (column, -1)])
        .collect_vec();
    for column in 1..columns {
        let height = [1, -1][below(2)];
        across.push([(column, height), (column + 1, -height)]);
    }
    let mut others = vec![[(-1, 0), (0, 0)], [(columns + 1, 0), (columns + 2, 0)]];
    others.extend(&links);
    links.push(across.swap_remove(below(across.len())));
    while links.len() < size {
        // A further link joins the rails, doubles a link of one, or leads in or out.
        let choices = if !across.is_empty() && below(2) == 0 {
            &mut across
        } else {
            &mut others
        };
        links.push(choices.swap_remove(below(choices.len())));
    }
    links.arrange_by_key(|[from, to]| (from.0 + to.0, -(from.1 + to.1)));
    links
}

/// The vertices from left to right, with their names.
fn vertices(links: &[[Place; 2]]) -> Vec<(Place, String)> {
    let mut places = links.concat();
    places.arrange_by_key(|&(column, height)| (column, -height));
    places.dedup();
    let name = |number: usize| match number {
        0 => "s".to_owned(),
        _ if number + 1 == places.len() => "t".to_owned(),
        _ => number.to_string(),
    };
    places
        .iter()
        .enumerate()
        .map(|(number, &place)| (place, name(number)))
        .collect()
}

/// Each link's name, and the names of its ends.
fn named(links: &[[Place; 2]]) -> Vec<(char, [String; 2])> {
    let vertices = vertices(links);
    let name = |place: Place| {
        vertices
            .iter()
            .filter(|(own, _)| *own == place)
            .map(|(_, name)| name)
            .join("")
    };
    ('A'..)
        .zip(links.iter().map(|ends| ends.map(name)))
        .collect()
}

fn model_file(title: &str, links: &[[Place; 2]], reliabilities: &[&str]) -> String {
    let mut text = format!("title = \"{title}\"\n\n[components]\n");
    for (name, p) in ('A'..).zip(reliabilities) {
        text += &format!("{name} = {p}\n");
    }
    text += "\n[system]\nsource = \"s\"\nsink = \"t\"\nlinks = [\n";
    for (name, [from, to]) in named(links) {
        text += &format!("  \"{from} -[{name}]- {to}\",\n");
    }
    text += "]\n\n[system.vertices]\n";
    for ((column, height), name) in vertices(links) {
        text += &format!("{name} = {{ x = {}, y = {height} }}\n", 2 * column);
    }
    text
}

/// The sheet, from a solution that has only the diagram.
fn question(drawn: Solution, links: &[[Place; 2]], reliabilities: &[&str]) -> Solution {
    let mut sheet = Solution {
        title: drawn.title,
        sections: drawn.sections,
        ..Solution::default()
    };
    sheet.say(phrase![
        "Each link is a component that passes flow both ways while it works. The links fail independently, and the \
         vertices never fail. The system works while working links join s to t."
    ]);
    let row = |((name, [from, to]), p): ((char, [String; 2]), &&str)| -> Vec<Line> {
        vec![
            phrase![name.to_string()],
            phrase![format!("{from} and {to}")],
            phrase![*p],
        ]
    };
    let header = ["component", "joins", "reliability"].map(|title| phrase![title]);
    sheet.table(
        header.into(),
        named(links).into_iter().zip(reliabilities).map(row),
        0,
        "",
    );

    sheet.section(Section::Result, "Questions");
    for task in [
        "(a) Find the minimal path sets and the minimal cut sets.",
        "(b) Write the structure function from the paths, and from the cuts.",
        "(c) Find the system's reliability by keystone decomposition. Draw each reduced system.",
        "(d) Find Birnbaum's measure of each component. Which matters most?",
        "(e) Bound the reliability: under any dependence, for associated components, and for independent ones.",
    ] {
        sheet.say(phrase![task]);
    }
    sheet
}
