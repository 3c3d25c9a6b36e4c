//! The modules, and the organising structure that joins them.

use itertools::Itertools;

use super::document::{Line, SHOWN, phrase, state};
use super::subject::Subject;
use super::{Section, Solution};
use crate::analysis::Branch;
use crate::numeric::algebra::{Expr, Ring};
use crate::structure::{Input, Joining};

impl Subject<'_> {
    /// A module's letter, with its block's name or its number below it. The whole has the bare letter.
    pub fn of_module(&self, letter: &str, module: usize) -> Expr {
        match self.modules[module].block {
            _ if module + 1 == self.modules.len() => Expr::letter(letter),
            Some(block) => Expr::symbol(
                letter,
                Some(&self.system.model.wiring.blocks[block].name),
                "block",
            ),
            None => Expr::numbered(letter, module + 1),
        }
    }

    /// Its parts under two letters: one for components, and one for modules.
    pub fn parts_of(&self, module: &Branch, [own, inner]: [&str; 2]) -> Vec<Expr> {
        let symbol = |part: &Input| match *part {
            Input::Variable(component) => self.names.of(own, component),
            Input::Module(module) => self.of_module(inner, module),
        };
        module.parts.iter().map(symbol).collect()
    }
}

pub(super) fn write(subject: &Subject, out: &mut Solution) {
    let Some((whole, modules)) = subject.modules.split_last() else {
        return;
    };
    if modules.is_empty() || modules.len() > SHOWN / 2 || !subject.coherent {
        return;
    }
    out.section(Section::Modules, "Modules");
    out.say(phrase![
        "A module is a set of components that acts on the system only through one state of its own, ",
        &Expr::letter("chi"),
        ", as a single component would. These modules overlap no other:"
    ]);
    let row = |(index, module): (usize, &Branch)| {
        let own = subject.of_module("chi", index);
        vec![
            phrase![subject.braces(&module.components)],
            structure(subject, module, &own),
        ]
    };
    let header = vec![phrase!["module"], phrase!["its state"]];
    out.table(header, modules.iter().enumerate().map(row), 0, "");
    let mut line = phrase!["The organising structure joins the largest of them: "];
    line.extend(structure(subject, whole, &Expr::letter("phi")));
    line.push(".".into());
    out.say(line);
}

/// A module's state from those of its parts.
fn structure(subject: &Subject, module: &Branch, own: &Expr) -> Line {
    let parts = subject.parts_of(module, ["X", "chi"]);
    let count = parts.len();
    let formula = match (module.joining, &module.paths) {
        (Joining::Series, _) => Expr::product(parts),
        (Joining::Parallel, _) => subject.either(parts),
        (Joining::Vote(needs), _) => {
            let works = state(own).equals(&Expr::whole(1));
            return phrase![
                works,
                format!(" when at least {needs} of its {count} parts work")
            ];
        }
        (Joining::Other, Some(paths)) => {
            let series =
                |path: &Vec<usize>| Expr::product(path.iter().map(|&place| parts[place].clone()));
            subject.either(paths.iter().map(series).collect_vec())
        }
        (Joining::Other, None) => return phrase![own, format!(" is a function of {count} parts")],
    };
    let statement = state(own).equals(&formula);
    if statement.rest.is_empty() {
        phrase![own, format!(" is a function of {count} parts")]
    } else {
        phrase![statement]
    }
}
