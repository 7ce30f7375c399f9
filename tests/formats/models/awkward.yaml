# Every symbol, and text that would be markup in one format or another.
name: "</title><script>document.title='run'</script>"
gates:
  top:
    or: [negated, "<img src=x onerror=alert(1)>", wide, same, {nor: [a, 'back\slash\N']}]
    label: A long label that goes on about the many ways in which this system can fail, in more words than fit
  negated: {nand: [{not: a}, {xor: [a, 'say "hi"']}, {iff: ["[/b]<b>&amp;", switch]}]}
  "<img src=x onerror=alert(1)>":
    imply: [same, {atleast: 1, atmost: 2, of: [a, 冷却ポンプが起動しない, "=1+1"]}]
    label: "]]></text></svg><script>document.title='run'</script>"
  same: {and: [end, WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW, A_VERY_LONG_NAME_WITH.MANY.PARTS-AND-MORE_0123456789]}
  wide: {atleast: 6, of: [e1, e2, e3, e4, e5, e6, e7]}
events:
  a: {probability: 0.1, label: "Kühler Щит مضخة 😀 \e[31m \uffff"}
  end: {probability: 0.2, label: 'direction LR fa:fa-car a\nb'}
  'back\slash\N': {probability: 0.1, label: "`**b**` $$x$$"}
  'say "hi"': {probability: 0.1, label: "%%{init: {}}%% #quot;"}
  "[/b]<b>&amp;": 0.1
  "=1+1": 0.1
  switch: true
  冷却ポンプが起動しない: {probability: 0.1, label: 原子炉容器に冷却水がまったく届かない状態になる}
  WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW: 0.1
  A_VERY_LONG_NAME_WITH.MANY.PARTS-AND-MORE_0123456789: 0.1
  e1: 0.1
  e2: 0.1
  e3: 0.1
  e4: 0.1
  e5: 0.1
  e6: 0.1
  e7: 0.1
