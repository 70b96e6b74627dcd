//! Many short lists in two flat arrays.

use std::ops::Index;

use super::{Edge, Vertex};

/// Many short lists in two flat arrays, such as the scenarios of a batch.
///
/// List `i` is `items[starts[i]..starts[i + 1]]`, so each takes four bytes beside its items. There are fewer than 2³²
/// items in all.
///
/// ```
/// # use ftdiam::graph::Lists;
/// let mut lists = Lists::default();
/// lists.push([7, 8]);
/// lists.push([9]);
/// assert_eq!(lists.get(1), [9]);
/// assert_eq!(Lists::from_parts(vec![0, 2, 3], vec![7, 8, 9]), Some(lists));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Lists<T> {
    pub const MAX_ITEMS: usize = u32::MAX as usize;

    /// Sorts `(list, item)` pairs into `count` lists, each in the order given.
    pub(crate) fn group(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self
    where
        T: Copy + Default,
    {
        // Slot i + 1 is the write position of list i, and so ends up as the start of list i + 1.
        let mut starts = vec![0u32; count + 2];
        pairs.clone().for_each(|(list, _)| starts[list + 2] += 1);
        for list in 2..starts.len() {
            starts[list] += starts[list - 1];
        }
        let mut items = vec![T::default(); starts[count + 1] as usize];
        pairs.for_each(|(list, item)| {
            items[starts[list + 1] as usize] = item;
            starts[list + 1] += 1;
        });
        starts.pop();
        Self { starts, items }
    }

    /// `None` unless `starts` rises from 0 to the number of items.
    pub fn from_parts(starts: Vec<u32>, items: Vec<T>) -> Option<Self> {
        let spans_items = starts.first() == Some(&0) && starts.last().map(|&end| end as usize) == Some(items.len());
        (spans_items && starts.is_sorted()).then_some(Self { starts, items })
    }

    /// Where each list starts among the items, and then where the last one ends.
    pub(crate) fn starts(&self) -> &[u32] {
        &self.starts
    }

    /// Appends a list.
    ///
    /// # Panics
    /// If there would be more than [`Self::MAX_ITEMS`] items.
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(u32::try_from(self.items.len()).expect("callers keep to MAX_ITEMS"));
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.starts.shrink_to_fit();
        self.items.shrink_to_fit();
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn get(&self, list: usize) -> &[T] {
        &self.items[self.starts[list] as usize..self.starts[list + 1] as usize]
    }

    pub(crate) fn get_mut(&mut self, list: usize) -> &mut [T] {
        &mut self.items[self.starts[list] as usize..self.starts[list + 1] as usize]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        (0..self.len()).map(|list| self.get(list))
    }

    /// The items of all lists.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn nbytes(&self) -> usize {
        size_of_val(&self.starts[..]) + size_of_val(&self.items[..])
    }
}

impl<T> Index<Vertex> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, vertex: Vertex) -> &[T] {
        self.get(vertex.index())
    }
}

impl<T> Index<Edge> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, edge: Edge) -> &[T] {
        self.get(edge.index())
    }
}
