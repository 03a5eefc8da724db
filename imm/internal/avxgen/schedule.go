package main

// schedule returns the operations that the effects need, in order of making
// but with loads put off until their first use, and with each product that is
// used once fused into its sum.
func schedule() []value {
	users := countUsers()
	fuseProducts(users)
	return order(users)
}

func countUsers() map[value]int {
	users := map[value]int{}
	var count func(value)
	count = func(v value) {
		if users[v]++; users[v] == 1 {
			for _, arg := range v.inputs() {
				count(arg)
			}
		}
	}
	for _, v := range nodes {
		if v.op >= scatter {
			count(v)
		}
	}
	return users
}

func fuseProducts(users map[value]int) {
	for _, v := range nodes {
		a, b := v.args[0], v.args[1]
		lone := func(p value) bool { return p.op == multiply && users[p] == 1 }
		if v.op == add && !lone(b) {
			a, b = b, a
		}
		if users[v] > 0 && (v.op == add || v.op == subtract) && lone(b) {
			v.op, v.args, users[b] = v.op-add+fusedAdd, [3]value{b.args[0], b.args[1], a}, 0
		}
	}
}

func order(users map[value]int) (program []value) {
	placed := map[value]bool{}
	var place func(value)
	place = func(v value) {
		if placed[v] || v.op < gathered {
			return
		}
		placed[v] = true
		for _, arg := range v.inputs() {
			place(arg)
		}
		for _, arg := range v.inputs() {
			arg.uses = append(arg.uses, len(program))
		}
		program = append(program, v)
	}
	for _, v := range nodes {
		if lazy := v.op == gathered || v.op == unpackLow || v.op == unpackHigh; users[v] > 0 && !lazy {
			place(v)
		}
	}
	return program
}

func (a *node) inputs() (args []value) {
	for _, arg := range a.args {
		if arg != nil {
			args = append(args, arg)
		}
	}
	return args
}
