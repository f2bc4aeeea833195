def counter = object {
    var count := 0;
    method add(n) times(k) {
        count := count + n * k;
        return self;
    }
};
counter.add(2) times(3);
print counter.count;
