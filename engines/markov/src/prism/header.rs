//! The comments at the top of the text, and the model's names as comments and identifiers.

use ebrust_machine::trace::Saved;

use crate::Chain;

/// The most characters of a comment that are kept. A constant may be a vast set.
const LONGEST_COMMENT: usize = 400;

/// What the chain is of, what to ask of it, and the keyword for its kind.
pub(super) fn header(chain: &Chain, initial_states: usize, checked: bool) -> String {
    let parts = [instance(chain), weightings(chain), questions(initial_states, checked)];
    let part = |lines: &Vec<String>| lines.iter().map(|line| comment(line) + "\n").collect();
    let parts: Vec<String> = parts.iter().map(part).collect();
    format!("{}\ndtmc\n", parts.join("//\n"))
}

fn instance(chain: &Chain) -> Vec<String> {
    let instance = &chain.instance;
    let machine = &instance.system.machine.name;
    let mut lines = vec![format!("The Event-B machine {machine} as a Markov chain, by ebrust.")];
    let Saved { sizes, constants, .. } = Saved::new(instance, &[], None);
    lines.extend(sizes.iter().map(|(set, size)| match size {
        Some(size) => format!("  card({set}) = {size}"),
        None => format!("  {set} is infinite"),
    }));
    let constants = constants.iter().filter(|(name, value)| name != value);
    lines.extend(constants.map(|(name, value)| format!("  {name} = {value}")));
    lines.extend(instance.assumed.iter().map(|own| format!("  assumed: {}", own.source)));
    lines.extend(instance.bound.iter().map(|bound| format!("  bound: {bound}")));
    lines.push(format!("  reach: {}", chain.goal.reach));
    lines.push(format!("  avoid: {}", chain.goal.avoid));
    lines
}

fn weightings(chain: &Chain) -> Vec<String> {
    let mut lines = vec!["Events:".to_string()];
    let rules = chain.instance.system.rules.iter().zip(&chain.weightings);
    for (rule, own) in rules.filter(|(rule, _)| !rule.is_initialisation()) {
        let urgency = if own.immediate { ", immediate" } else { "" };
        lines.push(format!(
            "  {}: weight {}, cost {}{urgency}",
            rule.event(),
            own.weight,
            own.cost
        ));
    }
    lines
}

fn questions(initial_states: usize, checked: bool) -> Vec<String> {
    let mut lines = vec!["Properties to ask:".to_string()];
    let mut ask = |property: &str, meaning: &str| lines.push(format!("  {property:<30}{meaning}"));
    if !checked {
        ask(r#"P>0 [ F "fault" ]"#, "FIRST: unless this is false, no other answer counts");
    }
    ask(r#"P=? [ F "reach" ]"#, "the probability of reaching the goal");
    match initial_states {
        1 => ask(r#"P=? [ F<=10 "reach" ]"#, "the same within 10 events"),
        _ => ask(
            r#"P=? [ F<=11 "reach" ]"#,
            "the same within 10 events: one step picks the initial state",
        ),
    }
    ask(r#"R{"cost"}=? [ F "reach" ]"#, "the expected cost of reaching it");
    ask(r#"P=? [ F "beyond_bound" ]"#, "the probability of runs that the bound cuts off");
    lines
}

/// One line, whatever the text holds.
pub(super) fn comment(text: &str) -> String {
    let is_unsafe = |c: char| c.is_control() || (c.is_whitespace() && c != ' ');
    let mut characters = text.chars().map(|c| if is_unsafe(c) { ' ' } else { c });
    let kept: String = characters.by_ref().take(LONGEST_COMMENT).collect();
    format!("// {kept}{}", if characters.next().is_some() { "..." } else { "" })
}

/// The number keeps it apart from every other name, and from the language's keywords.
pub(super) fn identifier(bit: usize, variable: &str) -> String {
    let plain = variable.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' });
    format!("b{bit}_{}", plain.collect::<String>())
}
