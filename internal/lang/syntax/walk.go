package syntax

// Walk calls visit for node and for every node below it, parents first.
func Walk(node Node, visit func(Node)) {
	if block, ok := node.(*Block); node == nil || ok && block == nil {
		return
	}
	visit(node)
	switch n := node.(type) {
	case *Template:
		walkAll(visit, n.Parts...)
	case *List:
		walkAll(visit, n.Items...)
	case *Set:
		walkAll(visit, n.Items...)
	case *Map:
		walkAll(visit, n.Keys...)
		walkAll(visit, n.Values...)
	case *Spread:
		Walk(n.List, visit)
	case *Call:
		walkAll(visit, n.Args...)
	case *New:
		walkAll(visit, n.Args...)
	case *Chain:
		Walk(n.Head, visit)
		for i := range n.Links {
			walkAll(visit, n.Links[i].Args...)
		}
	case *Unary:
		Walk(n.Operand, visit)
	case *Binary:
		Walk(n.First, visit)
		for _, operation := range n.Rest {
			Walk(operation.Operand, visit)
		}
	case *Conditional:
		walkAll(visit, n.Test, n.Then, n.Else)
	case *Assign:
		walkAll(visit, n.Target, n.Value)
	case *Closure:
		walkVariables(visit, n.Params)
		Walk(n.Body, visit)
	default:
		walkStatement(node, visit)
	}
}

func walkStatement(node Node, visit func(Node)) {
	switch n := node.(type) {
	case *Block:
		walkAll(visit, n.Statements...)
	case *Declare:
		walkVariables(visit, n.Variables)
		Walk(n.Unpack, visit)
	case *Function:
		Walk(n.Closure, visit)
	case *If:
		for i, test := range n.Tests {
			walkAll(visit, test, n.Bodies[i])
		}
		Walk(n.Else, visit)
	case *Loop:
		walkAll(visit, n.Init, n.Test, n.Body)
		walkAll(visit, n.Update...)
	case *ForIn:
		walkAll(visit, n.Items, n.Body)
	case *Try:
		Walk(n.Body, visit)
		for _, catch := range n.Catches {
			Walk(catch.Body, visit)
		}
		Walk(n.Finally, visit)
	case *Jump:
		Walk(n.Value, visit)
	case *Assert:
		walkAll(visit, n.Test, n.Message)
	}
}

func walkAll(visit func(Node), nodes ...Node) {
	for _, node := range nodes {
		Walk(node, visit)
	}
}

func walkVariables(visit func(Node), variables []Variable) {
	for _, variable := range variables {
		Walk(variable.Value, visit)
	}
}
