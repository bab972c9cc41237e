package cli

import (
	"encoding"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/recal/recal/internal/config"
	"github.com/recal/recal/internal/risk"
)

// keyFlags gathers the flags that stand for the keys of an analysis, as arguments of --set.
type keyFlags struct {
	assignments []string
	// lists holds the values so far of each key that is a list, whose flag may be repeated.
	lists map[string][]string
}

var placeholder = regexp.MustCompile(`\b[A-Z][A-Z_]*\b(\[,[A-Z_.]+\])?`)

func (k *keyFlags) bind(set *pflag.FlagSet, kind risk.Kind) {
	defaults, _ := kind.New(nil) // With no arguments it succeeds.
	k.lists = map[string][]string{}
	for _, key := range risk.Keys(defaults) {
		assign := func(text string) error {
			if key.Value.Kind() == reflect.Slice {
				k.lists[key.Name] = append(k.lists[key.Name], text)
				text = strings.Join(k.lists[key.Name], ",")
			}
			k.assignments = append(k.assignments, key.Name+"="+text)
			return nil
		}
		switch name := flagName(key.Name); {
		case key.Help == "":
		case key.Value.Kind() == reflect.Bool:
			set.BoolFunc(name, key.Help+defaultOf(key.Value), assign)
		default:
			set.Func(name, markPlaceholder(key.Help)+defaultOf(key.Value), assign)
		}
	}
	set.Func("set", "set any key, as `KEY=VALUE`; read.KEY says how to read the file, as in read.sheet=Loans (repeatable)", func(text string) error {
		k.assignments = append(k.assignments, text)
		return nil
	})
}

func flagName(key string) string { return strings.ReplaceAll(key, "_", "-") }

// markPlaceholder quotes the first word in capitals, which is how a flag's help names its value.
func markPlaceholder(help string) string {
	words := slices.DeleteFunc(placeholder.FindAllStringIndex(help, -1), func(at []int) bool {
		return slices.Contains(acronyms, help[at[0]:at[1]])
	})
	if len(words) == 0 {
		return help
	}
	at := words[0]
	return help[:at[0]] + "`" + help[at[0]:at[1]] + "`" + help[at[1]:]
}

// acronyms are words in capitals that never name a value.
var acronyms = []string{"BESQ", "CDS", "CIR", "CVA", "DVA", "EE", "ENE", "EPE", "ES", "LGD", "PD", "PFE", "RMSE", "VG"}

func defaultOf(value reflect.Value) string {
	if value.IsZero() {
		return ""
	}
	text := strings.Trim(fmt.Sprint(reflect.Indirect(value).Interface()), "[]")
	if marshaler, ok := value.Interface().(encoding.TextMarshaler); ok {
		marshalled, _ := marshaler.MarshalText() // A default is valid.
		text = string(marshalled)
	}
	return " (default " + strings.ReplaceAll(text, " ", ",") + ")"
}

func (k *keyFlags) analysis(kind risk.Kind, args []string) (risk.Analysis, error) {
	analysis, err := kind.New(args)
	if err != nil {
		return nil, err
	}
	layer, err := config.ParseSettings(k.assignments)
	if err == nil {
		err = layer.ApplyTo(analysis)
	}
	if err == nil {
		err = config.ValidateAnalysis(analysis)
	}
	return analysis, err
}
