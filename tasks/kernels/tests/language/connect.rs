//! `connect!`, expanded here by the macro's own code, since its errors stop the compiler.

#[path = "../../../../rtl/macros/src/connect.rs"]
mod expander;

use quote::ToTokens;

fn expanded(kernel: &str) -> Result<String, String> {
    let mut block = syn::parse_str(&format!("{{ {kernel} }}")).unwrap();
    expander::expand(&mut block).map_err(|error| error.to_string())?;
    Ok(block.to_token_stream().to_string().replace([' ', '{', '}'], ""))
}

#[test]
fn ports_meet_by_name_and_a_list_may_wrap() {
    let kernel = "connect!(self.card => self.lanes[n]:
        out_at, y,
        c as chroma,
    );";
    let assignments = "self.lanes[n].at.next=self.card.out_at.val();\
        self.lanes[n].y.next=self.card.y.val();\
        self.lanes[n].chroma.next=self.card.c.val();";
    assert_eq!(expanded(kernel).unwrap(), assignments);
}

#[test]
fn a_blocks_own_output_keeps_its_prefix() {
    let assignment = "self.out_at.next=self.card.out_at.val();";
    assert_eq!(expanded("connect!(self.card => self: out_at)").unwrap(), assignment);
}

#[test]
fn it_may_be_an_arm_and_keeps_its_attributes() {
    let arm = expanded("match x { _ => connect!(self => self.a: y), }").unwrap();
    assert_eq!(arm, "matchx_=>self.a.y.next=self.y.val();,");
    assert!(
        expanded("#[cfg(test)] connect!(self => self.a: y);").unwrap().starts_with("#[cfg(test)]")
    );
}

#[test]
fn mistakes_are_named() {
    for (list, reason) in [
        ("self.a, self.b: y", "expected `=>`"),
        ("self.a => self.b", "expected `:`"),
        ("self.a => self.b:", "expected identifier"),
        ("self.a => self.b: y c", "expected `,`"),
        ("self.a => self.b: y as", "expected identifier"),
        ("self.a => self.b: out_y, c as y", "`y` is driven twice"),
    ] {
        let said = expanded(&format!("connect!({list});")).unwrap_err();
        assert!(said.contains(reason), "{list}: {said}");
    }
}
