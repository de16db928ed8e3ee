//! Trees in the Newick format. Nothing here recurses, so a tree may be of any depth.

use std::collections::HashSet;
use std::path::Path;

use super::matrix::{as_text, read_whole};
use crate::compare::tree::{Node, Tree};
use crate::{Error, Result};

/// Reads the one tree in a file; `-` is standard input.
pub fn read(path: impl AsRef<Path>) -> Result<Tree> {
    let (bytes, place) = read_whole(path.as_ref())?;
    parse(&bytes, &place)
}

/// Parses one tree. Errors name `place`, with the line and column.
///
/// Comments in square brackets are skipped, and an underscore stays an underscore.
pub fn parse(bytes: &[u8], place: &str) -> Result<Tree> {
    let text = &as_text(bytes);
    Parser { text, rest: text, place }.tree()
}

/// The tree on one line, with up to six decimals in a length, and names quoted where needed.
pub fn to_string(tree: &Tree) -> String {
    let mut text = String::new();
    // Each node on the way down from the root, with how many of its children are written.
    let mut path = vec![(tree.root(), 0)];
    while let Some((index, written)) = path.pop() {
        let node = &tree.nodes()[index];
        if let Some(&child) = node.children.get(written) {
            text.push(if written == 0 { '(' } else { ',' });
            path.extend([(index, written + 1), (child, 0)]);
        } else {
            push_ending(&mut text, node);
        }
    }
    text + ";"
}

/// What follows the children of a node.
fn push_ending(text: &mut String, node: &Node) {
    if !node.is_leaf() {
        text.push(')');
    }
    if node.name.contains(|c| ends_word(c) || "\"{}=\\".contains(c)) {
        text.push_str(&format!("'{}'", node.name.replace('\'', "''")));
    } else {
        text.push_str(&node.name);
    }
    if let Some(length) = node.length {
        text.push_str(format!(":{length:.6}").trim_end_matches('0').trim_end_matches('.'));
    }
}

fn ends_word(character: char) -> bool {
    character.is_whitespace() || "()[]':;,".contains(character)
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    place: &'a str,
}

impl<'a> Parser<'a> {
    fn tree(&mut self) -> Result<Tree> {
        self.skip_blanks()?;
        if !self.rest.starts_with('(') {
            return Err(self.error("expected a Newick tree, which starts with ("));
        }
        let (mut nodes, mut names) = (Vec::new(), HashSet::new());
        // The children so far of each fork whose bracket is open.
        let mut open: Vec<Vec<usize>> = Vec::new();
        loop {
            while self.take('(')? {
                open.push(Vec::new());
            }
            nodes.push(self.leaf(&mut names)?);
            while let Some(mut children) = open.pop() {
                children.push(nodes.len() - 1);
                if self.take(',')? {
                    open.push(children);
                    break;
                } else if !self.take(')')? {
                    return Err(self.error(match self.rest.chars().next() {
                        None | Some(';') => "the tree ends before every ( is closed",
                        _ => "expected , or ); quote a name that holds blanks or punctuation",
                    }));
                }
                nodes.push(Node { name: self.name()?, length: self.length()?, children });
            }
            if open.is_empty() {
                return self.end().map(|()| Tree::from_nodes(nodes));
            }
        }
    }

    fn leaf(&mut self, names: &mut HashSet<String>) -> Result<Node> {
        let name = self.name()?;
        if name.is_empty() {
            return Err(self.error("expected the name of a leaf"));
        }
        if !names.insert(name.clone()) {
            return Err(self.error(&format!("the leaf {name} occurs twice; rename one")));
        }
        Ok(Node { name, length: self.length()?, children: Vec::new() })
    }

    fn end(&mut self) -> Result<()> {
        let is_closed = self.take(';')?;
        self.skip_blanks()?;
        match (self.rest.is_empty(), is_closed) {
            (true, _) => Ok(()),
            (false, true) => Err(self.error("more follows the tree; give one tree a file")),
            (false, false) => Err(self.error("expected ; after the last bracket")),
        }
    }

    fn name(&mut self) -> Result<String> {
        if !self.take('\'')? {
            return Ok(self.word().to_owned());
        }
        let mut name = String::new();
        loop {
            let closed = self.rest.split_once('\'');
            let (part, rest) = closed.ok_or_else(|| self.error("this quote is never closed"))?;
            name.push_str(part);
            // Two quotes in a row stand for one.
            self.rest = rest.strip_prefix('\'').unwrap_or(rest);
            if self.rest.len() == rest.len() {
                return Ok(name);
            }
            name.push('\'');
        }
    }

    fn length(&mut self) -> Result<Option<f64>> {
        if !self.take(':')? {
            return Ok(None);
        }
        self.skip_blanks()?;
        match self.word().parse::<f64>() {
            Ok(length) if length.is_finite() => Ok(Some(length)),
            _ => Err(self.error("expected a number after :")),
        }
    }

    fn word(&mut self) -> &'a str {
        let (word, rest) = self.rest.split_at(self.rest.find(ends_word).unwrap_or(self.rest.len()));
        self.rest = rest;
        word
    }

    /// Consumes `symbol` if it is next, blanks and comments apart.
    fn take(&mut self, symbol: char) -> Result<bool> {
        self.skip_blanks()?;
        Ok(self.rest.strip_prefix(symbol).map(|rest| self.rest = rest).is_some())
    }

    fn skip_blanks(&mut self) -> Result<()> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('[') {
            let closed = self.rest.split_once(']');
            let (_, rest) = closed.ok_or_else(|| self.error("this comment is never closed"))?;
            self.rest = rest.trim_start();
        }
        Ok(())
    }

    fn error(&self, cause: &str) -> Error {
        let read = &self.text[..self.text.len() - self.rest.len()];
        let line = read.matches('\n').count() + 1;
        let column = read.chars().rev().take_while(|&c| c != '\n').count() + 1;
        Error::malformed(format!("{}, line {line}, column {column}", self.place), cause)
    }
}
