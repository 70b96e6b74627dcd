//! What people call the columns of a table and the attributes of edges. All lists here hold [plain names](plain_name).

const COLUMNS_SEARCHED: usize = 500;

/// The attributes that [`Weight::Auto`](super::Weight::Auto) takes for lengths, in any case.
pub const LENGTH_NAMES: [&str; 6] = ["weight", "length", "dist", "distance", "cost", "latency"];
/// A link's own id, the most telling first.
pub const ID_NAMES: [&str; 17] = [
    "linkid",
    "lineid",
    "link",
    "edgeid",
    "id",
    "linkno",
    "linkname",
    "arcid",
    "branchid",
    "pipeid",
    "segmentid",
    "circuitid",
    "cableid",
    "edge",
    "gid",
    "fid",
    "objectid",
];
/// What the two arcs of a street share.
pub const WAY_NAMES: [&str; 4] = ["osmid", "osmwayid", "wayid", "way"];
pub const GEOMETRY_NAMES: [&str; 5] = ["geometry", "geom", "thegeom", "wkt", "geometryid"];
/// Whether a row is in service.
pub const OPEN_NAMES: [&str; 6] = ["inservice", "active", "isactive", "enabled", "available", "operational"];
pub const CLOSED_NAMES: [&str; 7] =
    ["closed", "isclosed", "disabled", "blocked", "failed", "outofservice", "underconstruction"];
pub const STATUS_NAMES: [&str; 4] = ["status", "state", "brstatus", "linkstatus"];
pub const UNIT_NAMES: [&str; 4] = ["unit", "units", "lengthunit", "distanceunit"];

/// Words for the two ends, the most telling first. They may come with a noun, as in `from_node` or `NodeSource`.
const END_WORDS: [[&str; 2]; 22] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["src", "trg"],
    ["source", "destination"],
    ["source", "dest"],
    ["origin", "destination"],
    ["origin", "dest"],
    ["orig", "dest"],
    ["tail", "head"],
    ["init", "term"],
    ["u", "v"],
    ["start", "end"],
    ["parent", "child"],
    ["von", "nach"],
    ["quelle", "ziel"],
    ["start", "ziel"],
    ["origine", "destination"],
    ["origen", "destino"],
    ["origem", "destino"],
];
/// These count only next to a noun, as in `bus0` or `A end`: alone they are common labels.
const END_MARKS: [[&str; 2]; 6] = [["0", "1"], ["1", "2"], ["a", "b"], ["a", "z"], ["i", "j"], ["f", "t"]];
const NOUNS: [&str; 23] = [
    "", "node", "nodeid", "id", "vertex", "bus", "site", "city", "station", "stop", "stopid", "router", "switch",
    "host", "device", "end", "endpoint", "point", "junction", "name", "location", "airport", "pop",
];
const ROW_IDS: [&str; 9] = ["", "line", "index", "no", "nr", "row", "name", "key", "unnamed0"];

/// In lower case, with only the letters and digits: `From Node` and `from_node` are one name.
pub fn plain_name(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub fn is_length_name(name: &str) -> bool {
    LENGTH_NAMES.iter().any(|usual| name.trim().eq_ignore_ascii_case(usual))
}

/// What a column says about direction.
#[derive(Clone, Copy, PartialEq)]
pub enum DirectionColumn {
    /// Yes makes the row an arc, as in GMNS.
    Directed,
    /// Yes makes it two.
    TwoWay,
    /// OpenStreetMap's.
    OneWay,
    /// 1, 0 or -1.
    Sign,
    /// Gephi's.
    Type,
}

impl DirectionColumn {
    pub fn named(name: &str) -> Option<Self> {
        Some(match &*plain_name(name) {
            "directed" | "isdirected" => Self::Directed,
            "undirected" | "bidirectional" | "isbidirectional" | "twoway" | "istwoway" | "bothways" => Self::TwoWay,
            "oneway" | "isoneway" => Self::OneWay,
            "direction" | "dir" => Self::Sign,
            "type" => Self::Type,
            _ => return None,
        })
    }

    /// For advice.
    pub fn values(self) -> &'static str {
        match self {
            Self::Sign => "1, 0 or -1",
            Self::Type => "Directed or Undirected",
            _ => "yes or no",
        }
    }
}

/// Whether a column that is no [`DirectionColumn`] may be about direction all the same.
pub fn hints_at_direction(name: &str) -> bool {
    let words = ["oneway", "twoway", "directed", "direction", "bidir", "einbahn", "richtung", "sensunique", "sentido"];
    let in_road_layers = ["dirtravel", "traveldir", "trafdir", "trafficdir"];
    DirectionColumn::named(name).is_none()
        && words.iter().chain(&in_road_layers).any(|word| plain_name(name).contains(word))
}

/// Whether numbers under this name are known to be something else than lengths.
pub fn is_no_length(name: &str) -> bool {
    let (plain, words) = (plain_name(name), ["speed", "capacity", "bandwidth", "lanes", "color", "colour", "dirflag"]);
    describes_row(name) || name.ends_with("_id") || words.iter().any(|word| plain.contains(word))
}

/// Whether a column is known to hold neither an end nor a length.
pub fn describes_row(name: &str) -> bool {
    let (plain, lists) = (plain_name(name), [&ID_NAMES[..], &WAY_NAMES, &GEOMETRY_NAMES, &OPEN_NAMES, &CLOSED_NAMES]);
    is_row_id(name) || DirectionColumn::named(name).is_some() || lists.iter().any(|names| names.contains(&&*plain))
}

/// The columns whose names say that they hold the tails and the heads, such as `from` and `to`.
pub fn endpoint_columns(names: &[&str]) -> Option<[usize; 2]> {
    let names: Vec<String> = names.iter().take(COLUMNS_SEARCHED).map(|name| plain_name(name)).collect();
    let with_noun = |word: &str, noun: &str| {
        names.iter().position(|name| name.strip_prefix(word) == Some(noun) || name.strip_suffix(word) == Some(noun))
    };
    let find = |pairs: &[[&str; 2]], nouns: &[&str]| {
        let mut choices = pairs.iter().flat_map(|pair| nouns.iter().map(move |noun| (pair, noun)));
        choices.find_map(|([tail, head], noun)| Some([with_noun(tail, noun)?, with_noun(head, noun)?]))
    };
    // `start` and `end` are also times, so they give way to `node1` and `node2`.
    let (sure, vague) = END_WORDS.split_at(14);
    find(sure, &NOUNS).or_else(|| find(&END_MARKS, &NOUNS[1..])).or_else(|| find(vague, &NOUNS))
}

/// For a row that is known to be a header: also bare `A` and `B`, or `Ort 1` and `Ort 2`.
pub fn likely_endpoint_columns(names: &[&str]) -> Option<[usize; 2]> {
    let plain: Vec<String> = names.iter().map(|name| plain_name(name)).collect();
    let pairs = plain.windows(2).enumerate().filter(|(_, pair)| {
        END_MARKS.iter().any(|[a, b]| pair[0].strip_suffix(a).is_some_and(|stem| pair[1].strip_suffix(b) == Some(stem)))
    });
    // `x1, x2` further right are more likely measurements.
    let first =
        pairs.map(|(column, _)| column).next().filter(|&column| names[..column].iter().all(|name| is_row_id(name)));
    endpoint_columns(names).or(first.map(|column| [column, column + 1]))
}

fn is_row_id(name: &str) -> bool {
    ROW_IDS.iter().chain(&ID_NAMES).any(|known| *known == plain_name(name))
}
