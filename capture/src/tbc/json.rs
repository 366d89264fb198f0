//! A JSON sidecar, read one field at a time.

use std::cell::Cell;
use std::fmt;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use anyhow::Result;
use serde::Deserializer;
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};
use widecast_spec::text::normalise;

/// A sidecar up to this size may have been edited by hand. A larger one is streamed.
pub(super) const EDITED_BYTES: u64 = 16 << 20;
/// Over a day of video.
pub(super) const MAX_BYTES: u64 = 2 << 30;
/// The most that one field's record may take, without white space.
const MAX_RECORD_BYTES: usize = 4 << 20;

/// Hears each field's record.
pub(super) type Each<'a> = &'a mut dyn FnMut(Value) -> Result<()>;

/// Gives all but the fields, which go to `each`.
pub(super) fn scan(file: impl Read, each: Each<'_>) -> Result<Value> {
    let (mut file, mut head) = (BufReader::new(file.take(MAX_BYTES)), Vec::new());
    file.by_ref().take(EDITED_BYTES).read_to_end(&mut head)?;
    if file.fill_buf()?.is_empty() {
        head = normalise(&head).into_bytes();
    }
    let head = head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&head);
    let (spent, mut failure) = (Cell::new(0), None);
    let text = Strict {
        text: head.chain(file),
        ready: Cursor::default(),
        state: State::Outside,
        spent: &spent,
    };
    let mut parser = serde_json::Deserializer::from_reader(BufReader::new(text));
    let mut hear = |field| {
        spent.set(0);
        each(field).map_err(|error| failure = Some(error)).is_ok()
    };
    let found = parser.deserialize_map(Whole(&mut hear, &spent));
    failure.map_or(Ok(()), Err)?;
    let found = found?;
    parser.end()?;
    Ok(found)
}

/// Each of these stops when its callback says false.
struct Whole<'a>(&'a mut dyn FnMut(Value) -> bool, &'a Cell<usize>);
struct Fields<'a>(&'a mut dyn FnMut(Value) -> bool);

impl<'de> Visitor<'de> for Whole<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object with videoParameters and fields")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Value, A::Error> {
        let mut rest = Map::new();
        while let Some(key) = members.next_key::<String>()? {
            if key == "fields" {
                let before = self.1.get();
                members.next_value_seed(Fields(self.0))?;
                self.1.set(before);
            } else {
                rest.insert(key, members.next_value()?);
            }
        }
        Ok(rest.into())
    }
}

impl<'de> DeserializeSeed<'de> for Fields<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for Fields<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of fields")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        while let Some(field) = fields.next_element()? {
            if !self.0(field) {
                return Err(de::Error::custom("a field is wrong"));
            }
        }
        Ok(())
    }
}

/// Turns `NaN`, `Infinity` and `-Infinity` into `null`. Python writes them for measurements that
/// failed, though JSON has no such numbers.
struct Strict<'a, R> {
    text: R,
    ready: Cursor<Vec<u8>>,
    state: State,
    /// Bytes of the current record.
    spent: &'a Cell<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Outside,
    AfterMinus,
    InWord,
    InString,
    AfterBackslash,
}

impl<R: BufRead> Read for Strict<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.fill_buf()?.is_empty() {
            let text = self.text.fill_buf()?;
            let (text, mut out) = (&text[..text.len().min(1 << 13)], Vec::new());
            if text.is_empty() {
                return Ok(0);
            }
            let mut spent = self.spent.get();
            for &byte in text {
                self.state = self.state.next(byte, &mut out);
                spent += usize::from(self.state != State::Outside || !byte.is_ascii_whitespace());
            }
            if spent > MAX_RECORD_BYTES {
                return Err(io::Error::other("one of its records takes over 4 MB"));
            }
            self.spent.set(spent);
            let count = text.len();
            self.text.consume(count);
            self.ready = Cursor::new(out);
        }
        self.ready.read(buffer)
    }
}

impl State {
    fn next(self, byte: u8, out: &mut Vec<u8>) -> Self {
        let next = match (self, byte) {
            (Self::InString, b'"') => Self::Outside,
            (Self::InString, b'\\') => Self::AfterBackslash,
            (Self::InString | Self::AfterBackslash, _) => Self::InString,
            (Self::InWord, b'a'..=b'z' | b'N') => return self,
            (_, b'N' | b'I') => {
                out.extend(b"null");
                return Self::InWord;
            }
            (_, b'-') => Self::AfterMinus,
            (_, b'"') => Self::InString,
            _ => Self::Outside,
        };
        out.extend((self == Self::AfterMinus).then_some(b'-'));
        out.extend((next != Self::AfterMinus).then_some(byte));
        next
    }
}
