package cell

import "strings"

// months maps names and abbreviations, without accents, in English, French, German, Spanish, Italian, Portuguese
// and Dutch.
var months = func() map[string]int {
	byName := map[string]int{}
	for i, names := range [...]string{
		"jan january janv janvier januar janner ene enero gen gennaio janeiro januari",
		"feb february fev fevr fevrier februar febrero febbraio fevereiro februari",
		"mar march mars mrz marz maerz marzo marco mrt maart",
		"apr april avr avril abr abril aprile",
		"may mai mayo mag maggio maio mei",
		"jun june juin juni junio giu giugno junho",
		"jul july juil juillet juli julio lug luglio julho",
		"aug august aout ago agosto augustus",
		"sep sept september septembre septiembre set settembre setembro",
		"oct october octobre okt oktober octubre ott ottobre out outubro",
		"nov november novembre noviembre novembro",
		"dec december decembre dez dezember dic diciembre dicembre dezembro",
	} {
		for name := range strings.FieldsSeq(names) {
			byName[name] = i + 1
		}
	}
	return byName
}()

// dateFillers are the weekdays and small words that a date may hold without changing.
var dateFillers = wordSet(`t st nd rd th er of at a as de del um om las la alle ore 年 月 日
	mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday sunday
	lun mer jeu ven sam dim lundi mardi mercredi jeudi vendredi samedi dimanche
	mo di mi do fr sa so montag dienstag mittwoch donnerstag freitag samstag sonntag
	mie jue vie sab dom lunes martes miercoles jueves viernes sabado domingo`)
