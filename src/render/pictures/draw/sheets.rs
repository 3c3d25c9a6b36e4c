//! What is shared, too deep or too wide goes on a sheet of its own, as in print. The first sheet is
//! the system's.

use foldhash::HashMap;

use super::decomposition::Decomposition;
use super::looks::Looks;
use super::sketch::Sketch;
use crate::budget::Budget;
use crate::error::Result;
use crate::sorting::Arrange;

/// Deeper nesting goes on a new sheet, which also bounds the recursion of drawing.
const DEEPEST: usize = 14;

/// What it costs to draw an item, in steps of the budget.
const STEPS_PER_ITEM: usize = 100;

pub(super) struct Sheets<'a> {
    pub parts: &'a Decomposition,
    pub looks: &'a Looks,
    pub budget: &'a Budget,
    /// Longer series go on in a new row.
    pub width: f64,
    /// Whether some copies have been drawn as a stack, and some spare with its switch.
    pub has_stacks: bool,
    pub has_switches: bool,
    /// The items that have a sheet, in the order of their first mention.
    items: Vec<usize>,
    /// The sheets of the first of them.
    drawn: Vec<Sketch>,
    /// What each is called, but for the system.
    names: HashMap<usize, String>,
    set_aside: HashMap<usize, Sketch>,
}

impl<'a> Sheets<'a> {
    pub fn new(parts: &'a Decomposition, looks: &'a Looks, width: f64, budget: &'a Budget) -> Self {
        Self {
            parts,
            looks,
            budget,
            width,
            has_stacks: false,
            has_switches: false,
            items: vec![parts.root],
            drawn: Vec::new(),
            names: HashMap::default(),
            set_aside: HashMap::default(),
        }
    }

    pub fn next_undrawn(&self) -> Option<usize> {
        self.items.get(self.drawn.len()).copied()
    }

    /// Takes the sheet of [`Self::next_undrawn`].
    pub fn add(&mut self, sheet: Sketch) {
        self.drawn.push(sheet);
    }

    /// Gives an item a sheet, and says by what name.
    pub fn refer(&mut self, item: usize) -> String {
        if let Some(name) = self.names.get(&item) {
            return name.clone();
        }
        self.items.push(item);
        let name = match self.parts.items[item].name.as_str() {
            "" => format!("sheet {}", self.items.len()),
            name => name.to_owned(),
        };
        self.names.insert(item, name.clone());
        name
    }

    pub fn name(&self, item: usize) -> Option<&str> {
        self.names.get(&item).map(String::as_str)
    }

    /// Keeps a sketch that found no room, for the item's sheet.
    pub fn set_aside(&mut self, item: usize, sketch: Sketch) {
        self.set_aside.insert(item, sketch);
    }

    pub fn take_up(&mut self, item: usize) -> Option<Sketch> {
        self.set_aside.remove(&item)
    }

    /// Pays for one more item, and says whether its sheet has room for it at this depth.
    pub fn has_room(&self, depth: usize) -> Result<bool> {
        self.budget.spend(STEPS_PER_ITEM)?;
        Ok(depth <= DEEPEST)
    }

    /// The system's sheet, and the others by their names, each with its item.
    pub fn arranged(mut self) -> (Sketch, Vec<(usize, String, Sketch)>) {
        let mut order = Vec::new();
        for (index, item) in self.items.iter().enumerate().skip(1) {
            // By stem and length first, so that g9 comes before g10.
            let name = self.names[item].as_str();
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            order.push((stem, name.len(), name, index));
        }
        order.arrange_by(Ord::cmp);

        let mut others = Vec::new();
        for (.., name, index) in order {
            others.push((
                self.items[index],
                name.to_owned(),
                std::mem::take(&mut self.drawn[index]),
            ));
        }
        (self.drawn.swap_remove(0), others)
    }
}
