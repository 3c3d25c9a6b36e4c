use super::*;

const NEEDS: Needs = Needs {
    found: &|keys| keys.iter().any(|key| key == "x"),
    described: "a column `x`",
    otherwise: None,
};

fn table(text: &str) -> Result<Table> {
    Table::read("t.csv", text.into(), None, &NEEDS)
}

fn numbers(text: &str) -> Result<Vec<f64>> {
    let table = table(text)?;
    let x = table.column(&["x"])?.unwrap();
    let both = |row: Row| {
        let number = row.number(x)?;
        assert_eq!(row.decimal(x)?.map(|exact| exact.to_f64()), number);
        Ok(number.unwrap_or(-1.0))
    };
    table.rows().map(both).collect()
}

#[test]
fn every_layout_gives_the_same_numbers() {
    for text in [
        "x\n1234.5\n0.25",
        "X (h)\n1234,5\n\n0,25\n",
        "A \"title, with; marks\n\nname;x\na;1.234,5\n;\nb;25 %\n",
        "sep=,\nname , X,\n\"a, \"\"b\"\"\nc\", \"1,234.5\",\n# a note, \
         \"unclosed\nb,2.5E-1,remark\n",
        "name\tx\n-\thours\na\t1\u{a0}234,5\nb\t,25\n",
        "# x y\n1234.5   1\n  ０.２５ 2 \n",
        "| x | y |\n|---|---|\n| 1'234.5 | a |\n| +.25 | b |\n",
        "x [%],y\n123450\n25%\n",
    ] {
        assert_eq!(numbers(text).unwrap(), [1234.5, 0.25], "{text}");
    }
}

#[test]
fn the_column_settles_a_doubtful_mark() {
    for (text, first) in [
        ("x;y\n1,234\n0,5", 1.234),
        ("x;y\n1.234\n0,5", 1234.0),
        ("x;y\n1.234\n0.5", 1.234),
        ("x;y\n1.234\n1.000.000", 1234.0),
        ("x,y\n\"1,234\"\n0.5", 1234.0),
        ("x,y\n1.234\n5", 1.234),
        ("x\n1.234\n2.345", 1.234),
        ("x;y\n99,999%", 0.99999),
    ] {
        assert_eq!(numbers(text).unwrap()[0], first, "{text}");
    }
    for text in [
        "x\n1,234\n5",
        "x,y\n\"1,234\"",
        "x;y\n1.234",
        "x\ty\n1.234\n987",
        "x;y\n1,234\n0,5\n0.5",
    ] {
        let error = numbers(text).unwrap_err();
        assert!(
            error.message().contains("ambiguous") && error.line() == Some(2),
            "{text}: {error}"
        );
    }
}

#[test]
fn an_empty_cell_is_no_number_and_no_flag() {
    let table = table("x,y\n,a\n").unwrap();
    let row = table.rows().next().unwrap();
    let x = Column(0);
    assert_eq!((row.number(x).unwrap(), row.flag(x).unwrap()), (None, None));
}

#[test]
fn faults_are_refused_with_their_line() {
    for cell in [
        "nan", "inf", "1e999", "#N/A", "12 h", "1.2.3", "12 34", "10³", "-", ".", "%", "5-", "(5)",
        "1e",
    ] {
        assert_eq!(
            numbers(&format!("x\n1\n{cell}\n2\n")).unwrap_err().line(),
            Some(3),
            "{cell}"
        );
    }
    for (text, line, cause) in [
        ("y,x\na,0,9\n", 2, "more cells"),
        ("y,x,\na,0,9\n", 2, "more cells"),
        ("x,y\n1,\"two\nlines\"\n2,\"open\n3,c\n", 4, "quote"),
        ("x,X\n1,2\n", 1, "two columns"),
        ("x (1e-6/h)\n3\n", 1, "factor"),
        ("\nx\n", 2, "no rows"),
        ("y\n1\n", 1, "no header"),
    ] {
        let error = numbers(text).unwrap_err();
        assert!(
            error.message().contains(cause) && error.line() == Some(line),
            "{text}: {error}"
        );
    }
}

#[test]
fn text_among_a_workbooks_whole_numbers_may_group_thousands() {
    let typed_under = |stored: &str| {
        let mut table = Table::under("book", 1, &["x"], None);
        table.push_row(2, &[stored]);
        table.push_row(3, &["1.212"]);
        table.stored.grow_and_insert(0);
        table.rows().next_back().unwrap().number(Column(0))
    };
    assert!(
        typed_under("589")
            .unwrap_err()
            .message()
            .contains("ambiguous")
    );
    assert_eq!(typed_under("0.589").unwrap(), Some(1.212));
}
