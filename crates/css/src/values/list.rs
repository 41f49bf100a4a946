//! Lists that are cheap to clone.

use std::ops::Deref;
use std::sync::Arc;

/// An immutable list. Clones share their items.
#[derive(Clone, Debug)]
pub struct List<T>(Storage<T>);

/// Most lists have one item, and keeping it inline spares each element a reference count.
#[derive(Clone, Debug)]
enum Storage<T> {
    Empty,
    One(T),
    Many(Arc<[T]>),
}

impl<T> List<T> {
    /// A list of one item.
    pub fn one(item: T) -> Self {
        Self(Storage::One(item))
    }

    /// The item at `index` when the list is repeated as often as needed.
    ///
    /// # Panics
    ///
    /// If the list is empty, which no list of layers or of animations is.
    pub fn cycled(&self, index: usize) -> &T {
        &self[index % self.len()]
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(Storage::Empty)
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match &self.0 {
            Storage::Empty => &[],
            Storage::One(item) => std::slice::from_ref(item),
            Storage::Many(items) => items,
        }
    }
}

impl<T: PartialEq> PartialEq for List<T> {
    fn eq(&self, other: &Self) -> bool {
        // Most lists that are compared are clones of one, and may be long.
        std::ptr::eq::<[T]>(&**self, &**other) || **self == **other
    }
}

impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut items = items.into_iter();
        let Some(first) = items.next() else {
            return Self::default();
        };
        let Some(second) = items.next() else {
            return Self::one(first);
        };

        let all = [first, second].into_iter().chain(items);
        Self(Storage::Many(all.collect()))
    }
}

impl<'a, T> IntoIterator for &'a List<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
