//! Random small machines, as text.

use fastrand::Rng;

use super::formulas::{Sort, Writer};

/// Stand for the number and the parameter that a refinement replaces by others that are 1 larger.
const NUMBER: &str = "$n";
const PARAMETER: &str = "$p";

const VARIABLES: [(&str, Sort); 10] = [
    ("m", Sort::Number),
    ("b", Sort::Boolean),
    ("e", Sort::Element),
    ("c", Sort::Colour),
    ("s", Sort::Subset),
    ("t", Sort::Subset),
    ("z", Sort::Numbers),
    ("f", Sort::Partial),
    ("h", Sort::Total),
    ("r", Sort::Relation),
];

#[derive(Default)]
struct Event {
    name: String,
    convergence: &'static str,
    parameters: Vec<&'static str>,
    /// Each with whether it is a theorem.
    guards: Vec<(bool, String)>,
    actions: Vec<(String, Action)>,
}

enum Action {
    Equal(String),
    Member(String),
    /// `$'` is the after-value.
    SuchThat(String),
}

/// A context that has one model, up to the names of elements, and one machine or two.
pub fn model(seed: u64) -> String {
    let mut writer = Writer { rng: Rng::with_seed(seed), scope: Vec::new(), risk: 0 };
    let mut variables = VARIABLES.map(|(name, sort)| (name.to_string(), sort)).to_vec();
    writer.rng.shuffle(&mut variables);
    variables.truncate(writer.rng.usize(1..=2));
    variables.push((NUMBER.into(), Sort::Number));
    let context = context(&mut writer, variables.iter().any(|(name, _)| name == "r"));

    let mut events = vec![Event { name: "INITIALISATION".into(), ..Event::default() }];
    for (name, sort) in &variables {
        let start =
            if name == NUMBER { Action::Equal("0".into()) } else { start(&mut writer, *sort) };
        events[0].actions.push((name.clone(), start));
    }
    (writer.scope, writer.risk) = (variables.clone(), writer.pick(&[0, 0, 0, 8, 25]));
    events.extend((0..writer.rng.usize(2..=4)).map(|number| event(&mut writer, number)));

    let mut clauses = String::new();
    for (at, (name, sort)) in variables.iter().enumerate() {
        clauses += &format!("  @type{at} {name} ∈ {}\n", sort.range());
    }
    if writer.chance(40) {
        let (theorem, late) = (writer.pick(&["", "", "theorem "]), writer.rng.u8(1..=3));
        clauses += &format!("  {theorem}@safe {NUMBER} ≥ {late} ⇒ {}\n", writer.predicate(2));
    }
    if writer.chance(25) {
        let variant = writer.pick(&["3 − $n", "3 − $n", "2 − $n", "$n‥3", "%S"]);
        clauses += &format!("variant {}\n", writer.fill(variant, "", 0));
        events[1].convergence = writer.pick(&["convergent ", "anticipated "]);
    }
    let names: Vec<&str> = variables.iter().map(|(name, _)| name.as_str()).collect();
    let names = names.join(" ");
    let text: String = events.iter().map(|event| event.text(None)).collect();
    let first =
        format!("machine m0 sees c0\nvariables {names}\ninvariants\n{clauses}events\n{text}end\n");
    let first = first.replace(NUMBER, "n").replace(PARAMETER, "p");
    let second =
        if writer.chance(30) { refinement(&mut writer, &names, events) } else { String::new() };
    context + &first + &second
}

/// The model with a carrier set `S` of any finite size.
pub fn without_size(model: &str) -> String {
    model.split_inclusive('\n').filter(|line| !line.contains("@size")).collect()
}

fn context(writer: &mut Writer, small: bool) -> String {
    let size = if small { 2 } else { writer.rng.u8(2..=3) };
    let (k, heavy) = (writer.rng.u8(..4), writer.rng.u8(..4));
    format!(
        "context c0\nsets S COLOUR\nconstants red amber green first last k weight\naxioms
  @colours partition(COLOUR, {{red}}, {{amber}}, {{green}})
  @finite finite(S)
  @size card(S) = {size}
  @ends first ∈ S ∧ last ∈ S ∧ first ≠ last
  @k k = {k}
  @weight weight = (S × {{1}}) <+ {{first ↦ {heavy}}}\nend\n"
    )
}

fn start(writer: &mut Writer, sort: Sort) -> Action {
    match writer.chance(15) {
        true => Action::Member(sort.range().into()),
        false => Action::Equal(writer.expression(sort, 0)),
    }
}

/// The first event counts, so that some violations lie deep.
fn event(writer: &mut Writer, number: usize) -> Event {
    let variables = writer.scope.clone();
    let mut event = Event { name: format!("e{number}"), ..Event::default() };
    let parameters = [
        ("x", Sort::Element, 50),
        (PARAMETER, Sort::Number, 30),
        ("u", Sort::Subset, 10),
        ("y", Sort::Colour, 10),
    ];
    for (name, sort, percent) in parameters {
        if writer.chance(percent) {
            event.parameters.push(name);
            event.guards.push((false, format!("{name} ∈ {}", sort.range())));
            writer.scope.push((name.into(), sort));
        }
    }
    if number == 0 {
        event.guards.push((false, format!("{NUMBER} < 3")));
        event.actions.push((NUMBER.into(), Action::Equal(format!("{NUMBER} + 1"))));
    } else {
        for _ in 0..writer.pick(&[0, 1, 1, 1, 2]) {
            event.guards.push((false, writer.predicate(2)));
        }
    }
    if writer.chance(8) {
        event.guards.push((true, format!("{NUMBER} ≥ 2 ⇒ {}", writer.predicate(1))));
    }
    for (name, sort) in &variables {
        if writer.chance(if name == NUMBER { 25 } else { 55 }) && (number > 0 || name != NUMBER) {
            event.actions.push((name.clone(), action(writer, *sort)));
        }
    }
    writer.scope = variables;
    event
}

fn action(writer: &mut Writer, sort: Sort) -> Action {
    match writer.rng.u8(..12) {
        0 => Action::Member(format!(
            "{{{}, {}}}",
            writer.expression(sort, 1),
            writer.expression(sort, 1)
        )),
        1 if sort == Sort::Number => Action::Member(writer.expression(Sort::Numbers, 1)),
        1 if sort == Sort::Element => Action::Member(writer.expression(Sort::Subset, 1)),
        2 => Action::SuchThat(format!("$' ∈ {} ∧ {}", sort.range(), writer.about("$'", sort, 1))),
        _ => {
            let depth = writer.rng.usize(1..=2);
            Action::Equal(writer.expression(sort, depth))
        }
    }
}

/// A machine that has `w` for `n + 1` and `q` for `p + 1`, stronger guards, and perhaps a mistake.
fn refinement(writer: &mut Writer, names: &str, mut events: Vec<Event>) -> String {
    for event in &mut events[1..] {
        event.convergence = if event.convergence == "anticipated " { "anticipated " } else { "" };
        if writer.chance(25) {
            event.guards.push((false, writer.predicate(1)));
        }
    }
    let at = writer.rng.usize(1..events.len());
    let Event { guards, parameters, actions, .. } = &mut events[at];
    match writer.rng.u8(..5) {
        0 if guards.len() > parameters.len() => _ = guards.remove(parameters.len()),
        1 => _ = actions.pop(),
        _ => {}
    }
    let text: String = events.iter().map(|event| event.text(Some(&event.name))).collect();
    let names = names.replace(NUMBER, "w");
    let head = format!("machine m1 refines m0 sees c0\nvariables {names}\n");
    let text = text.replace(NUMBER, "(w − 1)").replace(PARAMETER, "(q − 1)");
    format!("{head}invariants\n  @glue w = n + 1\nevents\n{text}end\n")
}

impl Event {
    fn text(&self, refines: Option<&str>) -> String {
        let mut text = format!("  {}event {}", self.convergence, self.name);
        if let Some(name) = refines.filter(|name| *name != "INITIALISATION") {
            text += &format!(" refines {name}");
        }
        let mut parameters = self.parameters.join(" ");
        let (mut guards, mut witnesses, mut actions) =
            (String::new(), String::new(), String::new());
        if refines.is_some() && self.parameters.contains(&PARAMETER) {
            parameters = parameters.replace(PARAMETER, "q");
            guards += "    @q q ∈ 0‥5\n";
            witnesses += "    @p p = q − 1\n";
        }
        for (at, (theorem, guard)) in self.guards.iter().enumerate() {
            guards += &format!("    {}@grd{at} {guard}\n", if *theorem { "theorem " } else { "" });
        }
        for (at, (name, action)) in self.actions.iter().enumerate() {
            let replaced = refines.is_some() && name == NUMBER;
            if replaced && !matches!(action, Action::Equal(_)) {
                witnesses += "    @n' n' = w' − 1\n";
            }
            let action = if replaced { action.shifted() } else { action.text(name) };
            actions += &format!("    @act{at} {action}\n");
        }
        if !parameters.is_empty() {
            text += &format!(" any {parameters}");
        }
        text += "\n";
        for (keyword, clauses) in [("where", guards), ("with", witnesses), ("then", actions)] {
            if !clauses.is_empty() {
                text += &format!("  {keyword}\n{clauses}");
            }
        }
        text + "  end\n"
    }
}

impl Action {
    fn text(&self, name: &str) -> String {
        match self {
            Action::Equal(value) => format!("{name} ≔ {value}"),
            Action::Member(set) => format!("{name} :∈ {set}"),
            Action::SuchThat(test) => {
                format!("{name} :∣ {}", test.replace("$'", &format!("{name}'")))
            }
        }
    }

    /// The action on `w` that does this to `w − 1`.
    fn shifted(&self) -> String {
        match self {
            Action::Equal(value) => format!("w ≔ {value} + 1"),
            Action::Member(set) => format!("w :∣ w' ∈ −30‥30 ∧ w' − 1 ∈ {set}"),
            Action::SuchThat(test) => format!("w :∣ w' ∈ 0‥5 ∧ {}", test.replace("$'", "(w' − 1)")),
        }
    }
}
