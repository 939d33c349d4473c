"""What is measured or counted rather than done, in the languages of `terms`.

English and German put the noun that matters last (roof pitch), the others first (pente du toit). Plurals
in -s need no entry. Whatever also names a trade or a part to be built, such as doors, belongs in no list.
"""

# As the noun that matters, these make a figure of any name.
MEASURED_LAST = """loading bay|loading dock|cutting tool
    |width|height|thickness|diameter|dia|circumference|girth|distance|dist|gradient|altitude
    |latitude|longitude|lat|lon|lng|easting|northing|chainage|footage|acreage|meterage|yardage|mileage
    |tonnage|wattage|voltage|amperage|percentage|headroom|spacing|hardness|roughness|strength|viscosity
    |humidity|moisture|frequency|velocity|wavelength|conductivity|consumption|usage|payload|wt|len|vol|thk
    |hgt|qnty|cnt|pct|amt|val|rate|ratio|margin|discount|rebate|surcharge|tariff|premium|expense
    |expenditure|spend|outlay|capex|opex|worth|income|earning|turnover|mortgage|loan|debt|subsidy|royalty
    |levy|salary|wage|fee|price|cost|budget|amount|quantity|qty|percentile|quartile|median|deviation
    |headcount|occupancy|population|backlog|shortfall|surplus|throughput|uptime|downtime|ref|identifier
    |postcode|zipcode|barcode|sku|gtin|upc|isbn|iban|gia|gea|nia|gfa|gifa|nsa|bua|sqm|sqft|acre|hectare
    |metre|kilo|kilogram|kilometre|kilometer|mile|litre|liter|gallon|tonne|inch|horsepower|lumen|decibel
    |u value|cost centre|cost center|profit centre|profit center|reorder point|drawing sheet|unit load
    |wind load|snow load|heat load|floor load|max load|heat loss|roof pitch|man power|oee|mtbf|mttr|cpk
    |dpmo|rpn|kpi|roi|irr|npv|cogs|ebit|ebitda|msrp|rrp|eoq|moq|wip|breite|höhe|tiefe|länge|dicke|stärke
    |fläche|größe|gewicht|masse|volumen|durchmesser|umfang|abstand|entfernung|neigung|gefälle|winkel
    |dichte|härte|temperatur|drehzahl|geschwindigkeit|wert|preis|betrag|marge|rabatt|nachlass|anzahlung
    |gewinn|erlös|umsatz|lohn|gehalt|miete|pacht|gebühr|zuschlag|mwst|ust|zins|zinsen|anteil|bestand
    |bedarf|verbrauch|kapazität|auslastung|ausbeute|kostenstelle|kostenträger|kostenart|sachkonto|konto
    |buchungskreis|postleitzahl|plz|flurstück|bgf|bri|ngf|wfl|nfl|grz|gfz|stk|stck|anz|quadratmeter
    |kubikmeter|laufmeter|tonnen|kubatur|traglast|nutzlast|heizlast|schneelast|nennweite|körnung
    |stundensatz|tagessatz|steuersatz|zinssatz|deckungsbeitrag|ground clearance|wire gauge
    |sales commission|sheet gauge|bend radius|deposit paid|amount paid|amount due|balance due|paid
    |invoiced|sold|ordered|scrapped|rejected|shipped|produced|on hand|in stock|needed|served|used|consumed
    |delivered|received|returned|booked|allocated|reserved|picked|co2|co2e|carbon|embodied carbon
    |energy use|water use|power use|fuel use|fuel used|heat demand|air changes|bearing capacity
    |mould cavities|mold cavities|tool life|shelf life|service life|design life|net weight|gross weight
    |unit weight|part weight|piece weight|shipping weight|tare weight|kerb weight|pack of|per box
    |per pallet|per pack|per carton|per sheet|per batch|per floor"""
MEASURED_FIRST = """pow
    |surface de|surface du|surface des|surface au sol|powierzchnia|kubatura|objętość
    |pojemność|długość|dł|szerokość|szer|wysokość|wys|głębokość|grubość|średnica|promień|obwód|odległość
    |dystans|rozpiętość|rozstaw|nachylenie|kąt|ciężar|tonaż|gęstość|twardość|temperatura|ciśnienie
    |wilgotność|prędkość|moc|napięcie|natężenie|zużycie|wydajność|nośność|ładowność|udźwig|wielkość
    |rozmiar|wymiar|wymiary|gabaryt|metraż|metry|wartość|cena|stawka|marża|narzut|rabat|upust|zaliczka
    |zadatek|kaucja|zysk|przychód|dochód|obrót|podatek|opłata|prowizja|wynagrodzenie|płaca|czynsz|saldo
    |suma|udział|procent|odsetek|wskaźnik|współczynnik|stopień|klasa|kategoria|numer|nr|kod|indeks
    |identyfikator|symbol|liczba|liczebność|obsada|nakład|zapotrzebowanie|stan magazynowy|stan magazynu
    |stan zapasów|rok|wiek|wersja|rewizja|ocena|punktacja|mpk|pum|superficie|surface habitable
    |surface utile|surface plancher|surface terrain|surface totale|surface brute|surface nette
    |surface toiture|surface vitrée|shab|shon|shob|sdp|emprise|cubage|contenance|longueur|largeur|hauteur
    |profondeur|épaisseur|diamètre|rayon|périmètre|circonférence|portée|pente|inclinaison|linéaire|métrage
    |kilométrage|poids|densité|dureté|pression|humidité|vitesse|puissance|intensité|débit horaire
    |consommation|rendement|cadence|capacité|valeur|montant|taux|acompte|arrhes|bénéfice|chiffre|recette
    |dépense|frais|taxe|tva|loyer|salaire|solde|pourcentage|indice|coefficient|numéro|nombre|nbre|nbr|réf
    |identifiant|matricule|effectif|année|catégorie|classe|code postal|code article|code client
    |code affaire|centre de coût|taille de lot|stock disponible|stock mini|stock de sécurité|volumen
    |cabida|longitud|largo|ancho|anchura|altura|profundidad|espesor|grosor|diámetro|perímetro|distancia
    |inclinación|ángulo|cota|latitud|altitud|metraje|kilometraje|metros|kilos|toneladas|litros|peso
    |densidad|dureza|presión|humedad|velocidad|potencia|voltaje|caudal|consumo|rendimiento|capacidad|aforo
    |tamaño|talla|calibre|valor|importe|monto|tarifa|tasa|margen|descuento|anticipo|fianza|beneficio
    |ganancia|ingreso|gasto|impuesto|iva|comisión|alquiler|renta|salario|sueldo|porcentaje|índice
    |coeficiente|puntuación|número|núm|código|referencia|identificador|existencias|dotación|año|edad
    |antigüedad|categoría|clase|centro de coste|centro de costo|aire de|aire du|área de|área útil
    |área construida|área bruta|área techada|température de|référence client|référence article|tarif
    |pow użytkowa|pow zabudowy|pow całkowita|nip|masa netto|masa brutto|masa własna|masa całkowita
    |masa jednostkowa|masa detalu|masa elementu|waga netto|waga brutto|gatunek|gramatura|grammage|gramaje
    |nuance|surface sol|surface murs|lote mínimo|lot minimum|coûts|costes|costos|precios|ceny|ilości
    |quantités|cantidades"""
# These do so unless a word for work stands beside them: spare pallets, but not load pallets.
COUNTED_LAST = """bedrooms|bathrooms|wcs|receptions|spaces|occupants|residents|inhabitants|tenants|owners
    |buyers|customers|clients|passengers|pupils|students|patients|visitors|guests|users|hands|workers
    |labourers|laborers|tradesmen|apprentices|supervisors|drivers|subcontractors|suppliers|vendors
    |workforce|pax|pallets|skids|crates|totes|bins|parcels|packages|packs|bundles|bales|sacks|bags|barrels
    |drums|kegs|bottles|cans|jars|tubs|trays|reels|rolls|coils|spools|containers|teu|truckloads|lorries
    |trucks|vans|vehicles|trailers|wagons|skips|shipments|consignments|trips|journeys|pieces|pcs|items
    |articles|skus|samples|specimens|impressions|strokes|shots|cycles|revolutions|stitches|teeth|plies
    |leaves|complaints|claims|faults|errors|failures|breakdowns|stoppages|incidents|accidents|injuries
    |issues|queries|rfis|ncrs|tickets|callouts|revisions|versions|amendments|invoices|payments|instalments
    |installments|credits|votes|stars|likes|calls|emails|risk|severity|tier|status|energy|current|noise
    |gap|span|slope|limit|allowance|credit|tax|sales|demand|output|scrap|loss|wastage|shrinkage|breakage
    |usage|account|location|district|county|region|territory|postcode|depot|aisle|zimmer|bäder|badezimmer
    |geschosse|vollgeschosse|etagen|stockwerke|ebenen|stellplätze|parkplätze|bewohner|einwohner|mieter
    |kunden|lieferanten|gäste|nutzer|monteure|werker|helfer|fachkräfte|arbeitskräfte|beschäftigte|mann
    |personal|besetzung|paletten|gitterboxen|kisten|kartons|pakete|packstücke|colli|kolli|gebinde|behälter
    |säcke|fässer|flaschen|bunde|lkw|fahrzeuge|fahrten|touren|fuhren|sendungen|lieferungen|positionen
    |artikel|exemplare|seiten|bögen|nutzen|lagen|takte|hübe|zyklen|kavitäten|varianten|reklamationen
    |beschwerden|retouren|fehler|störungen|ausfälle|unfälle|nachträge|änderungen|rechnungen|ausschuss
    |verschnitt|schwund|risiko|auflage|leistung|spannung|score|stock|inventory|angle|deposit|frontage
    |radius|valuation|emissions|resistance|strecke|level|power|order lines|bom lines|pick lines|tax band
    |price band|steel grade|concrete grade|material grade|air flow|outstanding balance|tools needed|axles
    |wheels|seats|desks|beds|berths|floors above|dwellings|households|families|children|adults|cavities
    |nests|setups|changeovers|picks|scans|kits|tools|bends|folds|fasteners|features|operations|operators
    |ports|connectors|sides|faces|layers|ingredients|recipes|sizes|options|shifts|gangs|crews|teams|cranes
    |excavators|machines|forklifts|lanes|docks|bays|keys|documents|signatures|snags open|nonconformities
    |deviations|absences|employees|technicians|inspectors|managers|members|attendees|contacts|quotes|bids
    |offers|orders|subscriptions|licences|licenses|turns|storeys|stories|apartments|fuel|diesel|achsen
    |werkzeuge|fertigungslos|mindestlos|garagen|haushalte|häuser|gebäude|büros|löcher|bauteile|einzelteile
    |komponenten|farben|sorten|maschinen|kräne|stapler|kolonnen|schichten|aufträge|bestellungen|angebote
    |dokumente|güte|werkstoff"""
COUNTED_FIRST = """pokoje|pokoi|izby|pomieszczenia|łazienki|sypialnie|kondygnacje|kondygnacji|piętra
    |poziomy|miejsca|mieszkańcy|lokatorzy|klienci|dostawcy|robotnicy|monterzy|operatorzy|ludzie|etaty
    |sztuki|sztuk|części|komplety|egzemplarze|strony|arkusze|palety|palet|kartony|paczki|opakowania
    |skrzynie|worki|beczki|rolki|kontenery|pojazdy|samochody|ciężarówki|kursy|pozycje|warianty|cykle
    |reklamacje|zwroty|wady|błędy|awarie|wypadki|faktury|odpad|odpady|ryzyko|poziom|działka|pièces
    |chambres|étages|places|stationnements|habitants|locataires|fournisseurs|salariés|employés|opérateurs
    |compagnons|intérimaires|etp|unités|exemplaires|feuilles|palettes|colis|caisses|sacs|fûts|bobines
    |rouleaux|conteneurs|camions|véhicules|trajets|tournées|variantes|réclamations|retours|défauts|erreurs
    |pannes|factures|rebuts|déchets|pertes|risque|parcelle|dormitorios|recámaras|alcobas|estancias|aseos
    |plantas|niveles|plazas|aparcamientos|cocheras|ocupantes|habitantes|inquilinos|clientes|proveedores
    |operarios|empleados|peones|oficiales|piezas|artículos|ejemplares|páginas|palés|palets|bultos|cajas
    |paquetes|sacos|bidones|bobinas|rollos|contenedores|camiones|vehículos|viajes|ciclos|reclamaciones
    |quejas|devoluciones|defectos|errores|fallos|averías|incidencias|accidentes|facturas|merma|mermas
    |rechazos|desperdicio|riesgo|parcela|salles d eau|cuartos de baño|líneas de pedido|lignes de commande
    |narzędzia|osie|maszyny|dźwigi|brygady|zmiany|budynki|domy|zamówienia|zlecenia|kolory|składniki
    |usterki|outils|essieux|grues|équipes|maisons|bâtiments|commandes|couleurs|composants|couches
    |herramientas|ejes|máquinas|grúas|cuadrillas|turnos|casas|edificios|garajes|trasteros|pedidos|colores
    |componentes|capas"""
# These only as all that a name says: Phase 2 and Surface mount are stages.
ALONE = """phase|storey|lot|plot|parcel|edition|brand|department|division|company|entity|currency
    |orientation|aspect|surface|dimension|amp|volt|watt|ton|gram|foot|feet|mtrs|cube|net|tare|total|rent
    |duty|freight class|equity|cash|yield|tolerance|rating|occupant|room|worker|carton|piece|part|werk
    |lagerort|lagerplatz|sparte|abteilung|mandant|variante|ausgabe|blatt|revision|bauphase|parzelle|alter
    |netto|brutto|tara|steuer|note|druckstufe|meter|faza|kondygnacja|strefa|rejon|dział|oddział|arkusz
    |wariant|étage|remise|tension|dimensions|secteur|agence|dépôt|modèle|brut|planta|zona|sector|sucursal
    |modelo|tensión|dimensiones|medidas|pendiente|plantilla|neto|bruto|sheets|perimeter|gauge|threshold
    |returns|stops|heads|flow|waste|plant|alto|pow|pitch|format|líneas|lignes|hojas|warstwy|provision
    |commission paid|steps|bohrungen|otwory|trous|agujeros|orificios"""
# German joins the noun to others, and so do the field names of databases.
ENDINGS = """zahlen|dicke|durchmesser|umfang|abstand|entfernung|strecke|neigung|winkel|dichte|volumen
    |inhalt|temperatur|grad|anteil|bestand|bedarf|verbrauch|kapazität|flächen|werte|mengen|preise|gewichte
    |groesse|flaeche|laenge|hoehe|staerke|weite|meter|rabatt|nachlass|zuschlag|gebühr|lohn|miete|steuer
    |umsatz|erlös|gewinn|marge|budget|zahlung|konto|index|kennzeichen|schlüssel|kategorie|punkte|jahr
    |plätze|zimmer|geschosse|einheiten|paletten|kräfte|stück|motorleistung|heizleistung|nennleistung
    |anschlussleistung|nennspannung|betriebsdruck|nenndruck|prüfdruck|length|width|height|depth|price|cost
    |qty|amount"""
# Words for qualities are formed so: flatness, porosity, Festigkeit, lepkość, rugosité, viscosidad.
QUALITY_ENDINGS = """ness|ity|ency|ancy|keit|heit|ität|ość|lité|cité|dité|vité|idad|osité"""
NO_QUALITIES = """composite|satellite|harness|witness|electricity|security|utility|vanity|cavity|quality
    |integrity|continuity|emergency|sicherheit|dichtheit|dichtigkeit|qualität|elektrizität|jakość
    |szczelność|électricité|sécurité|qualité|conformité|electricidad|seguridad|calidad|estanqueidad
    |estanquidad|conformidad"""
# Before a word, as in No. doors.
COUNT_LEADS = """no|nos|nr|num|number|anz|il|lb|ctd|qte|#|n °"""
# These add nothing to the noun.
MODIFIERS = """net|gross|max|min|avg|average|mean|nominal|approx|est|estimated|planned|required|reqd|spare
    |extra|open|overall|annual|netto|brutto|ca|geplante|ges|maks|średnia|średni|planowana|łączna|całkowita
    |ht|ttc|moyen|moyenne|prévu|prévue|media|medio|previsto|prevista|minimum|maximum|mínimo|máximo
    |minimalna|maksymalna|mini|maxi"""
# The noun that matters stands before these: distance to site, cut to length.
LINKS = """to|of|per|from|for|at|in|on|and|up|bis|zum|zur|pro|je|auf|und|do|na|od|dla|i|de|du|des|d|à|au
    |en|sous|sur|par|et|del|por|para|y"""
