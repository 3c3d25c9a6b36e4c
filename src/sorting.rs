//! Stable sorts that share one piece of code.
//!
//! The standard library compiles its sort again for every comparison, and so many copies slow the
//! build. These allocate and call through a pointer, so inner loops use the standard ones.

use std::cmp::Ordering;

/// [`slice::sort_by`] and [`slice::sort_by_key`].
pub(crate) trait Arrange<T> {
    fn arrange_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// Each key is found once.
    fn arrange_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

/// The same for the items of an iterator.
pub(crate) trait Arranged: Iterator + Sized {
    fn arranged(self) -> std::vec::IntoIter<Self::Item>
    where
        Self::Item: Ord,
    {
        self.arranged_by(Ord::cmp)
    }

    /// `collect` for an ordered map or set, which would otherwise compile a sort of its own.
    fn collect_ordered<C: Default + Extend<Self::Item>>(self) -> C {
        let mut all = C::default();
        all.extend(self);
        all
    }

    fn arranged_by(
        self,
        compare: impl FnMut(&Self::Item, &Self::Item) -> Ordering,
    ) -> std::vec::IntoIter<Self::Item> {
        let mut items: Vec<_> = self.collect();
        items.arrange_by(compare);
        items.into_iter()
    }

    fn arranged_by_key<K: Ord>(
        self,
        key: impl FnMut(&Self::Item) -> K,
    ) -> std::vec::IntoIter<Self::Item> {
        let mut items: Vec<_> = self.collect();
        items.arrange_by_key(key);
        items.into_iter()
    }
}

impl<I: Iterator> Arranged for I {}

impl<T> Arrange<T> for [T] {
    fn arrange_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        let order = order(self.len(), &mut |a, b| compare(&self[a], &self[b]));
        permute(order, &mut |a, b| self.swap(a, b));
    }

    fn arrange_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        let keys: Vec<K> = self.iter().map(key).collect();
        let order = order(keys.len(), &mut |a, b| keys[a].cmp(&keys[b]));
        permute(order, &mut |a, b| self.swap(a, b));
    }
}

/// The places of so many items, in their order.
#[inline(never)]
fn order(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut places: Vec<usize> = (0..count).collect();
    places.sort_by(|&a, &b| compare(a, b));
    places
}

/// Brings each item from its place in `order`, cycle by cycle.
#[inline(never)]
fn permute(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut place = start;
        loop {
            let from = std::mem::replace(&mut order[place], place);
            if from == start {
                break;
            }
            swap(place, from);
            place = from;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_order_is_that_of_the_standard_sort_with_its_ties() {
        for count in 0..70_u32 {
            let items = (0..count).map(|place| (place * place * 31 % 17, place));
            let mut expected: Vec<_> = items.clone().collect();
            expected.sort_by_key(|item| item.0);
            let by_key = items.clone().arranged_by_key(|item| item.0);
            assert_eq!(by_key.as_slice(), expected);
            assert_eq!(items.arranged_by(|a, b| a.0.cmp(&b.0)).as_slice(), expected);
        }
    }
}
