//! Headings in `encode --help`. An option under one is refused for the systems that it leaves out.

use std::sync::LazyLock;

use widecast::AnySystem;
use widecast::scope::Scope;

pub fn heading(scope: Scope) -> &'static str {
    static HEADINGS: LazyLock<[String; Scope::ALL.len()]> = LazyLock::new(|| Scope::ALL.map(words));
    &HEADINGS[scope as usize]
}

pub fn scope(text: &str) -> Option<Scope> {
    Scope::ALL.into_iter().find(|&scope| heading(scope) == text)
}

fn words(scope: Scope) -> String {
    let systems = AnySystem::all().filter(|&system| scope.holds(system));
    match (scope, systems.map(AnySystem::name).collect::<Vec<_>>().as_slice()) {
        (Scope::Wss, _) => "Composite systems and 625-line links".into(),
        (Scope::Links, _) => "Studio links".into(),
        (_, [others @ .., last]) if !others.is_empty() => {
            format!("{} and {last}", others.join(", "))
        }
        (_, names) => names.concat(),
    }
}
