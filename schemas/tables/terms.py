"""The words of headers in English, German, Polish, French and Spanish. Case and accents do not matter."""

ROLES = {
    "due": """due|due date|duedate|due day|due time|due by|due on|date due|deadline|delivery date
        |handover date|completion date|target date|required date|promised date|finish by|need by|need date
        |required by|needed by|date required|date needed|date promised|promise date|promised by|promised
        |deliver by|complete by|ship by|ship date|dispatch date|despatch date|requested date|contract date
        |req date|reqd date|reqd by|req by|del date|due dt|edd|pc date|practical completion date|latest finish
        |req due date|required due date|need by date|due date time
        |delivery week|handover week|completion week|target week|ship week
        |termin|liefertermin|endtermin|frist|fällig|fälligkeit|fälligkeitsdatum|faellig|faelligkeit
        |lieferdatum|lieferfrist|lieferwoche|liefer kw|fertigstellungstermin|übergabetermin|abgabetermin
        |eckendtermin|wunschtermin|kundentermin|solltermin|bedarfstermin|fertig bis
        |termin oddania|termin realizacji|termin dostawy|termin wykonania|termin zakończenia|termin odbioru
        |data dostawy|data oddania|tydzień dostawy
        |échéance|date limite|date de livraison|date livraison|date due|date promise|date butoir
        |semaine de livraison
        |fecha límite|fecha de entrega|fecha entrega|vencimiento|fecha tope|fecha comprometida
        |fecha requerida|semana de entrega""",
    "weight": """weight|weights|weighting|penalty|penalties|late fee|late fees|delay cost|tardiness cost
        |lateness cost|late cost|cost of delay|late charge|liquidated damages|damages|ld|lds|lad|lads|l ds
        |liquidated and ascertained damages|l ad|l ads
        |gewichtung|vertragsstrafe|pönale|poenale|konventionalstrafe|verzugsstrafe|verzugskosten|strafe
        |strafkosten|waga|kara|kary|pénalité|pénalités|pondération|penalización|penalizaciones|penalidad|multa
        |astreinte|astreintes
        |ponderación""",
    "priority": """priority|prio|importance|urgency|priorität|prioritaet|dringlichkeit|wichtigkeit|priorytet
        |ważność|pilność|priorité|urgence|prioridad|urgencia|importancia""",
    "release": """release|release date|releasedate|release day|release time|released|earliest start
        |available from|ready|ready date|ready time|not before|start no earlier than|available date
        |possession date|freigabe|freigabedatum|freigabetermin|frühester start|frühester beginn|verfügbar ab
        |frühestens|najwcześniejszy start|najwcześniejsze rozpoczęcie|dostępne od|dostępny od|data dostępności
        |date de disponibilité|début au plus tôt|disponible à partir|fecha de disponibilidad|disponible desde
        |inicio más temprano|fecha de liberación""",
    "cap": """höchststrafe|maximalstrafe|strafobergrenze|limit kar""",
    "family": """family|product family|setup family|set up family|changeover family|changeover group
        |setup group|colour|color|tooling|familie|produktfamilie|teilefamilie|rüstfamilie|rüstgruppe|farbe
        |rodzina|kolor|famille|couleur|familia""",
}
SYMBOLS = {"d": "due", "r": "release", "w": "weight"}  # As in textbooks, mostly with the index j.
# With a word for the penalty, these make it the cap.
CAPS = """cap|capped|capped at|up to|max|maximum|limit|ceiling|obergrenze|höchstbetrag|deckel|deckelung
    |not to exceed|not exceeding|höchstens
    |maximal|maximale|maks|maksymalna|maksimum|plafond|maximale|tope|máximo|máxima|límite"""

# A header with one of these may have the role: `TELLING` always, `HINTING` while no other column has it.
TELLING = {
    "due": "due|deadline|termin|échéance|vencimiento",
    "weight": "penalty|penalties|priority|damages|ld|lds|vertragsstrafe|pönale|kara|pénalité|penalización",
}
HINTING = {
    "due": """delivery|handover|completion|target|required|reqd|wanted|needed|dd|fertig|finish|end|promise
        |ship|dispatch|eta|lieferung|übergabe|fertigstellung|ende|dostawa|odbiór|koniec|livraison|délai|fin
        |entrega|plazo""",
    "weight": "weight|gewicht|poids|peso|fine|fines",
    "release": "release|earliest|available",
}
# As `HINTING`, but only above dates.
STARTS = """start|arrival|beginn|starttermin|startdatum|eckstarttermin|rozpoczęcie|rozpoczęcia|początek|début
    |inicio"""

# What may stand beside a role's name, by what it says.
QUALIFIERS = {
    "second": "s|sec|secs|seconds|sek|sekunden|sekundy|sekundach|secondes|seg|segundos",
    "minute": "min|mins|minute|minutes|minuten|minut|minuta|minuty|minutę|minutach|mn|minuto|minutos|mm ss",
    "hour": """h|hr|hrs|hour|hours|hourly|hh mm|h mm|hh mm ss|std|stunde|stunden|godz|godzin|godzina|godziny
        |godzinę|godzinach|heure|heures|hora|horas|arbeitsstunde|arbeitsstunden""",
    "day": """d|day|days|daily|diem|pd|wd|workday|workdays|tag|tage|tagen|tg|täglich|arbeitstag|arbeitstage
        |arbeitstagen|werktag|werktage|kalendertag|kalendertage|kalendertagen|kt|dzień|dni|dniach|dnia|dobę
        |dzienna|dziennie|j|jour|jours|journalière|día|días|diaria|diario""",
    "week": """calendar week|kalenderwoche|w|wk|wks|week|weeks|weekly|pw|p w
        |p / w|woche|wochen|wo|wöchentlich
        |tydz|tyg|tydzień|tygodnie|tygodni|tygodniach|tygodniowo|tygodniowa|sem|semaine|semaines|hebdomadaire
        |semana|semanas|semanal""",
    "month": """mth|mths|month|months|monthly|pcm|monat|monate|monaten|monatlich|mies|miesiąc|miesiące
        |miesięcy|miesiącach|miesięcznie|mois|mensuelle|mes|meses|mensual""",
    "shift": "shifts|schichten|zmiany|postes|turnos",
    "elapsed": """7 days a week|incl weekends|including weekends|inkl wochenende|7 / 7|calendar week
        |kalenderwoche|calendar|cal|elapsed|kalendertag|kalendertage|kalendertagen|kt|kalendarzowy
        |kalendarzowe|kalendarzowych|calendaire|calendaires|natural|naturales|calendario|corrido|corridos
        |dobę""",
    "working": """working|work|business|wd|workday|workdays|arbeitstag|arbeitstage|arbeitstagen|werktag
        |werktage|arbeitsstunde|arbeitsstunden
        |rob|roboczy|robocze|roboczych|roboczą|ouvré|ouvrés|ouvrable
        |ouvrables|laborable|laborables|hábil|hábiles""",
    "whole": """or part|part thereof|or part thereof|started|commenced|begun|angefangene|angefangener
        |angefangenen|angefangenem|rozpoczęty|rozpoczętą|commencé|commencée|entamé|entamée|o fracción
        |iniciado|iniciada""",
    "week number": """kw|cw|kalenderwoche|lieferwoche|calendar week|iso week|week no|week nr|week number
        |week #|wk no|wk #|nr tygodnia|numer tygodnia|tydzień roku|n de semaine|no de semaine|n semaine
        |numéro de semaine|semaine calendaire|semaine iso|no de semana|número de semana|semana del año
        |yyww|yyyyww|jjww|jjjjww|rrtt|aass""",
    "from start": """from start|after start|project week|weeks|wks|wochen|projektwoche|bauwoche|ab start
        |tygodnie|tygodni|od startu|semaines|semanas""",
    "thousands": "x1000|x 1000|k|000|000s|thousand|thousands|teur|keur|tsd|tausend|tys|milliers|miles",
    "share": "%|percent|pct|prozent|procent|pour cent|por ciento|‰",
    "each": """per piece|per pc|per unit|per part|per item|/ piece|/ pc|/ pcs|/ unit|/ part|/ item|/ ea
        |je stück|pro stück|/ stück|/ stk|je stk|stückzeit|/ szt|na sztukę|czas jednostkowy|par pièce|/ pièce
        |unitaire|por pieza|/ pieza|por unidad|/ ud|unitario""",
    "effort": """man hours|man days|manhours|mandays|person days|person hours|labour hours|labor hours
        |manntage|personentage|mannstunden|roboczogodziny|rbh|r g|osobodni|jours homme|heures homme
        |horas hombre|jornales|j / h|h / h|man hrs|manhrs|mhrs|man weeks|crew hours|días hombre""",
    "odd unit": """half days|half day units|quarter hours|fortnights|halbe tage|halbtage|industrieminuten
        |industriestunden|centiminutes|tmu|półdni|demi journées|centièmes|medios días|medias jornadas
        |0.1 h|0.01 h|1/10 h|1/100 h|tenths of an hour|hundredths of an hour|1/2 days|½ days
        |years|jahre|años|per year|per annum|per quarter|per shift|pro jahr|pro schicht|za rok|za zmianę
        |par an|por año|por turno""",
    "odd amount": "mio|million|millions|millionen|mln|millones|cent|cents|pence|centimes|céntimos|groszy",
    "date": """date|dates|dt|datum|data|fecha|time|uhrzeit|yyyymmdd|yyyy mm dd|dd mm yyyy|dd / mm / yyyy
        |mm / dd / yyyy|tt mm jjjj|jjjjmmtt|am|bis|on|by""",
    "fortnight": "fortnight|fortnightly|quincena|quinzaine",
    "once": """one off|one time|lump sum|flat fee|once|pauschal|pauschale|einmalig|jednorazowa|jednorazowo
        |ryczałt|forfaitaire|forfait|única|tanto alzado""",
    "per": "per|pro|je|za|par|por",
    "late": """late|lateness|delay|tardiness|overdue|verzug|verspätung|opóźnienia|opóźnienie|zwłoki|zwłokę
        |retard|retraso|demora|atraso""",
    "money": "rate|amount|cost|value|fee|charge|fine|kosten|satz|tagessatz|koszt|stawka|coût|coste|costo",
    "about": """customer|client|contract|contractual|agreed|confirmed|requested|planned|order|job|final|net
        |level|class|factor|points|kunde|vertraglich|netto|umowna|umowne|umownej|umownych|cliente""",
    "nothing": """/|#|=|a|an|each|every|in|of|the|for|or|and|is|to|pro rata|unit time|time unit|if|no|der|des
        |bei|na|każdy|każdą|de|du|en|cada|del|la""",
}
# Abbreviations that only their capitals or their place tell from other words, and how to spell them out.
SHORTHAND = {
    r"\bAT\b(?=[)\]]|$)": "Arbeitstage",
    r"(?:(?<=/)|(?<=per ))CD\b": "calendar day",
    r"\bT€": "TEUR",
    r"(?<=[£€$]) ?[mM]\b|\bM(?=[£€$])": " million ",
    r"(?:(?<=/)|(?<=per )|(?<=pro ))24h\b": "24 h",
    r"(?i)(?<!:)\bmm:ss\b": "minutes",
}
# Beside these roles' names, such words say something else: amount due, final release, net weight.
MISFITS = {"due": {"money"}, "release": {"money", "about", "late"}, "family": {"money", "date", "late"}}
ONE_PERIOD = "hour|day|week|month|stunde|tag|woche|dzień|tydzień|heure|jour|semaine|hora|día|semana"
# These name a stage's unit wherever they stand in its header.
PLURAL_UNITS = """minutes|mins|hours|hrs|weeks|wks|months|minuten|stunden|wochen|monate|minuty|godziny
    |tygodnie|miesiące|heures|semaines|minutos|horas|semanas|meses"""
NO_UNIT_AFTER = "out of|after|two|three|four|six|few|zwei|drei|dwa|trzy|deux|trois|dos|tres|hors"
BARE_WEIGHTS = "weight|weights|waga"
RANKS = "rank|ranking|rang|order"
CURRENCIES = {
    "EUR": "€|eur|euro|euros|teur|keur",
    "GBP": "£|gbp",
    "$": "$",
    "USD": "usd",
    "PLN": "zł|pln|złotych",
    "CHF": "chf",
    "CZK": "kč|czk",
    "INR": "₹|inr",
    "¥": "¥",
    "kr": "kr",
} | {code: code for code in ("SEK", "NOK", "DKK", "CAD", "AUD", "MXN", "JPY", "CNY", "AED", "SAR")}
ALSO_OTHER_WORDS = ("CAD", "SEK", "NOK", "AUD", "SAR", "kr")  # Currencies only beside a penalty.
SHARED_SIGNS = {"$": ("USD", "CAD", "AUD", "MXN"), "kr": ("SEK", "NOK", "DKK"), "¥": ("JPY", "CNY")}
MASSES = "kg|g|t|lb|lbs|ton|tons|tonne|tonnes"
MEASURES = f"""{MASSES}|m|mm|cm|km|m2|m3|qm|sqm|sq m|sqft|sq ft|ft|ft2|lm|lfm|mb|l|litres|kwh|kw|°|pcs|stk|szt
    |uds|kva|kwp|mwh|mpa|kpa|psi|kn|hz|rpm|btu|ppm|dm3|cm2|cm3|mm2|ft3|yd2|yd3|cbm|ldm|kgs|gal"""
PERIOD_LEADS = "in|/|w|en"  # After these, a single letter is a unit.
TITLE_LEADS = "in|w|en|unit|units|einheit|zeiteinheit|jednostka|unité|unidad"  # As in "Times in minutes".
NO_CAP = "no cap|uncapped|unlimited|no limit|keine|unbegrenzt|brak|bez limitu|aucun|illimité|sin límite"

ESTIMATES = {
    "optimistic": """optimistic|best case|optimistisch|optymistyczny|optymistycznie|optymistyczna|optimiste
        |optimista""",
    "likely": """most likely|wahrscheinlich|wahrscheinlichste|realistisch|realistic|najbardziej prawdopodobny
        |realistyczny|plus probable|más probable""",
    "pessimistic": """pessimistic|worst case|pessimistisch|pesymistyczny|pesymistycznie|pesymistyczna
        |pessimiste|pesimista""",
    "std_dev": """std dev|stddev|stdev|st dev|standard deviation|std deviation|standardabweichung|stdabw
        |odchylenie standardowe|odchylenie|écart type|desviación estándar|desviación típica|desviación""",
}
# These count only beside the other columns of the same stage: "min" may be minutes, and "std" hours.
SHORT_ESTIMATES = {
    "optimistic": "opt|o|min|minimum|best|low|shortest|mínimo",
    "likely": """mid|middle|likely|ml
        |m|mode|mean|avg|average|expected|typical|nominal|normal|planned|plan|mittel
        |mittelwert|średnia|prawdopodobny|probable|moyenne|media""",
    "pessimistic": "pess|pes|p|max|maximum|worst|high|longest|maks|máximo",
    "std_dev": "sd|std|σ|sigma|±",
}

URGENCIES = {  # Words for a priority, by the weight that they become.
    8: """urgent|critical|rush|very high|highest|top|hot|asap|dringend|eilig|kritisch|sehr hoch|höchste|pilny
        |pilne|krytyczny|bardzo wysoki|najwyższy|urgente|critique|très haute|très élevée|crítica|muy alta""",
    4: "high|hi|h|important|hoch|wichtig|wysoki|wysoka|haute|haut|élevée|élevé|forte|alta|alto",
    2: """medium|med|m|normal|standard|mittel|średni|średnia|normalny|moyenne|moyen|normale|media|medio""",
    1: "not urgent|non urgent|no urgente|nicht dringend|niepilne|"
    "low|lo|l|niedrig|gering|niski|niska|basse|bas|faible|baja|bajo",
    0.5: "very low|lowest|sehr niedrig|niedrigste|bardzo niski|najniższy|très basse|muy baja",
}
# The ends of a priority's scale, as in "1 = highest" or "lower is more urgent".
URGENT_END = """highest|high|top|first|urgent|rush|critical|most|more|best|höchste|hoch|dringend|zuerst
    |wichtigste|wichtiger|najwyższy|wysoki|najważniejszy|pilny|haute|élevée|forte|urgente|max|máxima|alta
    |mayor"""
CALM_END = """lowest|low|last|least|less|niedrigste|niedrig|gering|najniższy|niski|basse|faible|min|mínima
    |baja|menor"""
SMALL_NUMBERS = "lower|smaller|low|lowest|kleiner|niedriger|niższy|mniejszy|plus petit|menor"
LARGE_NUMBERS = "higher|larger|bigger|high|highest|größer|höher|wyższy|większy|plus grand|mayor"

PERT_LETTERS = {"a": "optimistic", "m": "likely", "b": "pessimistic"}  # Only all three together.

NO_DATE = """tbc|tbd|tba|open|unknown|?|offen|unbekannt|brak|do ustalenia|à définir|inconnu|pendiente
    |sin fecha"""
WEEKDAYS = """mo|di|mi|do|fr|sa|so|dienstag|mittwoch|donnerstag|freitag|samstag|sonntag|pn|pon|wt|śr|czw|pt
    |sob|nd|poniedziałek|wtorek|środa|czwartek|piątek|sobota|niedziela|lun|mar|mer|jeu|ven|sam|dim|lundi|mardi
    |mercredi|jeudi|vendredi|samedi|dimanche|mié|jue|vie|sáb|dom|lunes|martes|miércoles|jueves|viernes|sábado
    |domingo"""
MONTHS = (
    "january|januar|jänner|styczeń|stycznia|janvier|enero",
    "february|februar|luty|lutego|février|febrero",
    "march|märz|mrz|marzec|marca|mars|marzo",
    "april|kwiecień|kwietnia|avril|abril",
    "may|mai|maj|maja|mayo",
    "june|juni|czerwiec|czerwca|juin|junio",
    "july|juli|lipiec|lipca|juillet|julio",
    "august|sierpień|sierpnia|août|agosto",
    "september|wrzesień|września|septembre|septiembre",
    "october|oktober|październik|października|octobre|octubre",
    "november|listopad|listopada|novembre|noviembre",
    "december|dezember|grudzień|grudnia|décembre|diciembre",
)
