method outer {
    method inner {}
}
