//! `pathcut exercise`.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use pathcut::Error;
use pathcut::explain::{ExerciseOptions, exercise};

use super::explain::Handout;
use crate::cli::output::{self, Outcome};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathcut exercise --seed 7
  pathcut exercise --components 8 --seed 7 -o sheet.tex --solution solution.tex")]
pub struct Args {
    /// The number of components, from 5 to 12 [default: 6]
    #[arg(long, value_name = "N")]
    components: Option<usize>,
    /// The same seed gives the same problem [default: 1]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Write the worked solution to this file; `-` prints it
    #[arg(long, value_name = "FILE")]
    solution: Option<PathBuf>,
    /// Write the system to this model file
    #[arg(long, value_name = "FILE.toml")]
    model: Option<PathBuf>,
    #[command(flatten)]
    handout: Handout,
}

impl Args {
    pub fn run(self) -> Outcome {
        let mut options = ExerciseOptions::default();
        options.components = self.components;
        options.seed = self.seed;
        let made = exercise(&options)?;

        let Handout { out, output, .. } = &self.handout;
        let printed = Path::new("-");
        let sheet = out.as_deref().or((!output.json).then_some(printed));
        let [solution, model] = [&self.solution, &self.model].map(Option::as_deref);
        let files = [sheet, solution, model].into_iter().flatten().collect_vec();
        if let Some(file) = files
            .iter()
            .filter(|&&file| file != printed)
            .duplicates()
            .next()
        {
            let cause = format!(
                "`{}` is named twice, and one text would replace the other",
                file.display()
            );
            return Err(Error::input(cause).help("give each its own file").into());
        }
        if output.json && files.contains(&printed) {
            return Err(Error::input("--json is all that can be printed")
                .help("name a file in the place of `-`")
                .into());
        }

        for (file, text) in [
            (sheet, made.question.render(self.handout.format_for(sheet))),
            (
                solution,
                made.solution.render(self.handout.format_for(solution)),
            ),
            (model, made.model.clone()),
        ] {
            match file {
                Some(file) if file == printed => output::print(text)?,
                Some(file) => pathcut::save(file, text)?,
                None => {}
            }
        }
        if output.json {
            output::print_json(&made)
        } else {
            Ok(())
        }
    }
}
