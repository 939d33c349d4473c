"""The words by which work is told from other figures, in the languages of `terms`."""

UNITS = """id|name|unit|units|job|jobs|order|orders|building|buildings|house|houses|plot|plots|product
    |products|item|items|lot|lots|batch|batches|ids|names"""
# In a table with one row per operation, a header with one of these is preferred for the ids.
ORDERS = """order|job|work order|works order|production order|shop order|sales order|wo|mo|project|auftrag
    |auftragsnummer|auftragsnr|fertigungsauftrag|aufnr|haus|gebäude|zlecenie|zlecenia|zamówienie|budynek
    |dom|commande|ordre|ordre de fabrication|of|bâtiment|maison|pedido|orden|orden de fabricación|edificio
    |vivienda"""
NUMBERING = "id|no|nr|n|name|number|num|numer|numéro|code|#|de"
STAGES = "stage|stages|machine|machines|trade|trades|crew|crews|operation|operations|process"
TOTALS = """total|totals|subtotal|subtotals|totale|sum|summe|zwischensumme|insgesamt|suma|razem|łącznie
    |ogółem|somme|totaux|average|avg|mean|durchschnitt|moyenne|promedio|итого"""
TOTAL_PREFIX = "gesamt"
CREWS = """gang|gangs|crew|crews|team|teams|squad|kolonne|kolonnen|trupp|mannschaft|brygada|ekipa|équipe
    |cuadrilla|equipo"""

# A column is no work if its header has one of these: anywhere,
FIGURES = """cost|costs|price|budget|qty|quantity|number of|no of|nr of|amount|revenue|profit|fee|salary
    |wage|wages|vat|tax|bonus|retention|actual|remaining|total float|free float|slack|lead time|variance
    |progress|percent|anzahl|menge|kosten|preis|betrag|umsatz|puffer|fortschritt|ilość|koszt|koszty|cena
    |kwota|budżet|zapas|quantité|qté|nb|coût|prix|marge|avancement|cantidad|cant|coste|costo|precio
    |real duration|istzeit|ist zeit|ist dauer|durée réelle|duración real|czas rzeczywisty
    |presupuesto|holgura|número de|no de"""
# as its last word,
LAST_WORDS = """no|nr|id|number|num|code|area|size|value|count|index|length|depth|volume|mass|capacity
    |rating|ratio|factor|version|year|age|temperature|temp|pressure|speed|density|yield|efficiency
    |utilisation|utilization|class|category|type|status|group|reference|start|date|datum|lag|delay|late
    |buffer|tardiness|lateness|sku|zip|phone|tolerance|probability|share"""
# without a word for work beside it,
THINGS = """bedrooms|beds|rooms|storeys|stories|levels|workers|men|people|persons|staff|operatives
    |operators|employees|manpower|fte|parts|units|boxes|cartons|copies|pages|layers|cavities|holes
    |apartments|flats|dwellings|footprint|mileage|rank|ranking|complexity|difficulty|points|grace|warranty
    |karenz|defects|rejects|garages|toilets|ensuites|baths|bays|residents|tenants|visits|loads|colours
    |colors|variants|components|rent|income|turnover|oee|moq|ean|stellplätze|bäder|wohneinheiten|łazienki
    |łazienek|lokale|lokali|garaże|baños|viviendas|salles de bain|appartements|schlafzimmer|räume|etagen
    |stockwerke|wohnungen|mitarbeiter|personen|arbeiter|stück|teile|rang|baujahr|sypialnie|sypialni|pokoje
    |piętra|pięter|mieszkania|mieszkań|metraż|pracownicy|pracowników|osoby|osób|długość|szerokość|wysokość
    |grubość|masa|kod|rok|chambres|niveaux|logements|ouvriers|personnes|largeur|hauteur|épaisseur|taille
    |valeur|année|habitaciones|pisos|unidades|trabajadores|personas|obreros|ancho|altura|longitud|tamaño
    |valor|año|metros"""
# or as all that it says. The nouns of `terms_of_figures` count so too, and need no entry here.
ALONE = """storey|band|lane|bay|sprint|quarter|period|season|variant|option|parcel|branch|zone|supplier|vendor
    |serial|impact|likelihood|confidence|criticality|sensitivity|multiplier|contingency|overhead|overheads
    |markup|interest|gross|forecast|shortage|waste|availability|overtime|cars|deliveries|drops|lines|lots
    |batches|sets|pairs|dozens|cases|coats|passes|attempts|changes|variations|plots|houses|homes|buildings
    |perimeter|rainfall|rpm|amps|watts|concentration|purity|ph|epc|sap|etage|geschoss|stufe|abschnitt
    |bauabschnitt|los|jahr|monat|quartal|kunde|lieferant|skonto|punkte|typ|piętro|etap|partia|seria|miesiąc
    |kwartał|klient|dostawca|punkty|braki|niveau|tranche|série|mois|trimestre|fournisseur|fase|lote|nivel
    |versión|proveedor|lp|unnamed 0|position|pos|sequence|seq|floors|week|finish|end|#|n|number|site|labour
    |labor|float|grade|sector|shift|client|month|day|row|rev|kw|cw|woche|reihenfolge|kolejność|tydzień|semaine
    |semana"""
# German and English join such words to others.
FIGURE_ENDINGS = """zahl|nummer|fläche|wert|größe|menge|kosten|preis|betrag|summe|gewicht|länge|breite
    |höhe|tiefe|stärke|quote|faktor|klasse|datum|termin|rooms|count"""

WORK = """dig|excavate|demolition|groundwork|groundworks|earthworks|foundation|foundations|footings|piles
    |slab|substructure|superstructure|structure|shell|frame|steel|concrete|pour|rebar|masonry|brick|bricks
    |walls|roof|scaffold|windows|doors|stairs|facade|envelope|drains|services|mep|m e|hvac|electrics
    |electrical|mechanical|plaster|render|screed|drywall|joinery|kitchen|kitchens|tiles|paint|finishes
    |handover|first fix|set up|fit out|fitout|externals|interiors|build|install|saw|cut|laser|punch|bend
    |drill|mill|turn|lathe|cnc|grind|hone|weld|polish|wash|blast|prime|cure|oven|kiln|furnace|cast|forge
    |mould|mold|mix|fill|print|sew|assembly|assemble|assy|inspect|qa|qc|pack|prep|setup|design|aushub
    |fundament|fundamente|bodenplatte|keller|dach|fenster|elektro|sanitär|putz|maler|fliesen|zuschnitt
    |sägen|bohren|fräsen|drehen|schweißen|lackieren|prüfen|verpacken|kanten|biegen|härten|versand
    |oberfläche|wykopy|fundamenty|ściany|mury|strop|okna|tynki|posadzki|instalacje|elewacja|cięcie|gięcie
    |obróbka|kontrola|fondations|charpente|couverture|toiture|peinture|soudure|découpe|contrôle|finitions
    |estructura|cubierta|pintura|corte|soldadura|acabados|cimientos|ensamble"""
# These alone do not make a column a stage, but beside a thing that is counted they name work.
ACTIONS = """wet rooms|cold start|hot start|pre start|fix defects|clear defects|defects period|masa szpachlowa
    |taille de pierre|pièces humides|cajas eléctricas|ground floors|upper floors
    |fit|lay|hang|erect|strip|load|unload|wrap|stack|sort|check|verify|measure|weigh|label|scan
    |seal|glue|bond|solder|braze|rivet|screw|bolt|crimp|fold|form|stamp|draw|roll|trim|slit|bind|sand|buff
    |spray|dip|etch|plate|bake|heat|cool|chill|quench|temper|anneal|blend|rinse|flush|purge|connect
    |commission|calibrate|repair|rework|remove|replace|clear|move|ship|deliver|mount|set|make|tap|ream
    |broach|lap|engrave|laminate|pump|compact|backfill|survey|approve|review|audit|small power
    |temporary power|temp power|mains power|site power|permanent power|power on|power up|dpc|ground level
    |floor level|roof level|plate level|eaves level|joist height|plate height|lintel height|sill height
    |service lines|utility lines|gas lines|water lines|sewer lines|white lines|bin stores|montieren
    |einbauen|verlegen|setzen|laden|beladen|entladen|packen|stapeln|sortieren|wiegen|messen|reinigen
    |waschen|beheben|pose|essai|essais|tri|lavage|prueba|pruebas|ensayo|colocación|lavado|próba|próby
    |pomiar|pomiary|badanie|odbiór"""
WORK_ENDINGS = """ing|work|works|tion|ung|ieren|bau|arbeiten|werk|anie|enie|acja|age|ment|erie|ado|ción
    |aje|ería"""

# One row per operation. Of several columns, the one in the earlier group holds the stages.
WORK_CENTRES = (
    """work centre|work center|workcentre|workcenter|work ctr|wc|arbeitsplatz|arbpl|gniazdo|stanowisko
    |resource group|resource grp|resource grpid
    |poste de charge|poste de travail|poste|centre de charge|centro de trabajo|puesto de trabajo|puesto
    |stage|trade|gewerk|etap|branża|corps d état|etapa|oficio""",
    """machine|machine group|resource|workstation|station|department|maschine|maschinengruppe|ressource
    |maszyna|zasób|atelier|máquina|recurso|sección""",
    """operation|op|process|activity|task|step|vorgang|arbeitsgang|operacja|czynność|tâche|étape|operación
    |proceso|actividad|tarea""",
)
STEPS = """step|seq|sequence|op|oper|operation|op seq|operation sequence|routing step|position|pos|vorgang
    |vornr|vorgangsnummer|arbeitsgang|ag|avo|afo|schritt|folge|reihenfolge|operacja|operacji|krok
    |kolejność|étape|séquence|operación|paso|secuencia|opr|opr seq|phase|fase"""
POSITIONS = "position|pos"  # Steps only if no other column is: they may also number an order's lines.
DESCRIPTIONS = "description|desc|text|short text|bezeichnung|kurztext|opis|nazwa|libellé|descripción"
UNIT_COLUMNS = "unit|units|uom|u / m|einheit|zeiteinheit|me|jednostka|jm|unité|unidad|um"
TIMES = {
    "setup": """setup|set up|setting|make ready|rüstzeit|rüsten|tr|tpz|przezbrojenie|przezbrojenia|réglage
        |préparation|preparación""",
    "teardown": "teardown|tear down|abrüstzeit",
    "run": """run|runtime|processing|process|proc|machine|machining|cycle|operation|op|bearbeitungszeit
        |bearbeitung|laufzeit|stückzeit|fertigungszeit|maschinenzeit|wykonania|obróbki|operacji|jednostkowy
        |exécution|opératoire|fabrication|usinage|ejecución|proceso|operación|te|tj|prod hours
        |prod hrs|prod time|production time
        |takt|taktzeit|zykluszeit""",
}
DURATIONS = """time|times|duration|durations|dur|zeit|zeiten|dauer|vorgabezeit|planzeit|sollzeit|czas
    |czasy|czas trwania|temps|durée|durées|tiempo|tiempos|duración|duraciones"""
PLANNED = """planned|plan|standard|std|est|estimated|soll|geplant|planowany|prévu|prévue|previsto|all|alle
    |expected|erwartete|oczekiwany|alloué|attendue|estimé|estimée|estimado|estimada|prevista|esperada"""
QUANTITIES = """qty|quantity|order qty|order quantity|pcs|menge|auftragsmenge|ilość|quantité|qté|cantidad
    |lot size|batch size|prod qty|run qty|operation qty|operation quantity|pieces|losgröße|stückzahl
    |vorgangsmenge|sztuki|liczba sztuk|taille de lot|nombre de pièces|piezas|tamaño de lote"""
# Times under such names are mostly, but not always, for one piece.
OFTEN_PER_PIECE = "cycle|takt|taktzeit|zykluszeit|te|tj|ciclo|cyklu"
BASE_QUANTITIES = """base qty|base quantity|basismenge|bmsch|ilość bazowa|quantité de base|cantidad base"""
