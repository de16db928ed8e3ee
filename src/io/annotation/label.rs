//! Shared text. A genome's annotation has millions of features but few distinct names.

use std::borrow::Borrow;
use std::collections::HashSet;
use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use crate::text::printable;

/// Text that is one pointer wide and cheap to clone. It holds no control characters.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(Arc<String>);

impl From<&str> for Label {
    fn from(text: &str) -> Self {
        Self(Arc::new(printable(text).into_owned()))
    }
}

impl Deref for Label {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for Label {
    fn borrow(&self) -> &str {
        self
    }
}

impl PartialEq<&str> for Label {
    fn eq(&self, text: &&str) -> bool {
        &**self == *text
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

impl fmt::Debug for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Gives the same [`Label`] for the same text.
#[derive(Default)]
pub(super) struct Labels {
    known: HashSet<Label>,
    /// Neighbouring lines mostly repeat a text, which spares the hash.
    last: Label,
}

impl Labels {
    pub(super) fn get(&mut self, text: &str) -> Label {
        if self.last != text {
            self.last = self.known.get(text).cloned().unwrap_or_else(|| {
                let label = Label::from(text);
                self.known.insert(label.clone());
                label
            });
        }
        self.last.clone()
    }
}
