//! What the tests in Python cannot see: the parsers stop when told to, and how zones look to a Rust caller.

use std::cell::Cell;
use std::time::Duration;

use ftdiam::formats::{Labels, ReadOptions, parse};
use ftdiam::{Control, Error, Graph};

#[test]
fn every_parser_stops_at_the_first_interrupt() {
    let texts = [
        ("", "1 2 3\n"),
        ("100000 1\n2\n1\n", "\n"),
        ("p sp 2 1\n", "a 1 2 3\n"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n", "1 2\n"),
        ("<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 1\n", "1 2 3 4\n"),
        ("graph [", " a 1"),
        ("<graphml>", "<a/>"),
        ("{\"a\": [", "1,"),
    ];
    for (start, repeated) in texts {
        // Like a signal, it is delivered once.
        let is_delivered = Cell::new(false);
        let observer = |_| if is_delivered.replace(true) { Ok(()) } else { Err(Error::Interrupted) };
        let control = Control::new().with_observer(&observer);
        // The observer is called only after a pause since the first check.
        control.check().unwrap();
        std::thread::sleep(Duration::from_millis(60));
        let text = start.to_owned() + &repeated.repeat(100_000);
        let outcome = parse(text.as_bytes(), "", &ReadOptions::default(), &control);
        assert!(matches!(outcome, Err(Error::Interrupted)), "{start}{repeated}");
    }
}

#[test]
fn a_zone_is_two_vertices() {
    let text = b"<NUMBER OF NODES> 2\n<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 2\n1 2 9 3 ;\n2 1 9 4 ;";
    let file = parse(text, "", &ReadOptions::default(), &Control::new()).unwrap();
    assert_eq!((file.labels, file.zones), (Labels::Numbered(2), 1));
    assert_eq!(file.graph, Graph::from_edges(3, [(0, 1, 3.0), (1, 2, 4.0), (0, 2, 0.0)], true).unwrap());
}
