"""The words of headers and cells in records of past work, between bars, whatever their accents."""

# A header is read if it has only these words, names of durations, and units of time.
HEADERS = {
    "planned": """planned|plan|baseline|baseline 1|bl|estimate|estimated|est|estimation|budget|budgeted
        |scheduled|target|standard|original|orig|forecast|allowed|soll|geplant|geplante|geplanter
        |geplantes|vorgabe|planzeit|sollzeit|vorgabezeit|plandauer|solldauer|sollstunden|planstunden
        |planowany|planowana|planowane|prévu|prévue|prévus|prévues|planifié|planifiée|estimé|estimée
        |previsto|prevista|previstos|previstas|planificado|planificada|estimado|estimada""",
    "actual": """actual|actuals|act|real|spent|taken|took|booked|confirmed|logged|achieved|ist|tatsächlich
        |tatsächliche|tatsächlicher|tatsächliches|istzeit|istdauer|iststunden|rzeczywisty|rzeczywista
        |rzeczywiste|faktyczny|faktyczna|faktyczne|réel|réelle|réels|réelles|réalisé|réalisée|reales""",
    "elapsed": (
        "elapsed|so far|to date|bisher|verstrichen|dotychczas|écoulé|écoulée|transcurrido|transcurridos"
    ),
    "start": """start|started|begin|began|begun|from|beginn|anfang|startdatum|starttermin|początek
        |rozpoczęcie|rozpoczęcia|début|inicio|comienzo""",
    "finish": """finish|finished|end|ended|completed|completion|until|ende|enddatum|endtermin|koniec
        |zakończenie|zakończenia|fin|final""",
    "status": """status|state|done|complete|progress|% complete|percent complete|% completed|% done
        |% completion|fortschritt|% abgeschlossen|erledigt|stan|postęp|statut|état|avancement|% achevé
        |estado|avance|% completado""",
    "project": """project|projects|site|contract|scheme|development|projekt|baustelle|bauvorhaben|budowa
        |projet|chantier|proyecto|obra""",
    "unit": """unit|units|job|order|work order|building|house|plot|lot|batch|auftrag|auftragsnummer|haus
        |gebäude|zlecenie|budynek|dom|commande|maison|bâtiment|pedido|orden|vivienda|edificio""",
    "stage": """stage|stages|trade|phase|machine|operation|process|work centre|work center|workcenter
        |gewerk|arbeitsplatz|maschine|etap|branża|operacja|étape|corps d'état|poste|etapa|fase|oficio
        |máquina""",
    "task": "task|activity|vorgang|vorgangsname|tätigkeit|zadanie|czynność|tâche|activité|tarea|actividad",
}
FILLERS = """work|effort|name|id|no|nr|number|code|#|%|on|at|in|of|de|la|du|w|total|aufwand|arbeit|nazwa
    |nom|nombre|travail|trabajo|am"""
STATUSES = {
    "done": """done|finished|complete|completed|closed|yes|y|x|true|ok|fertig|erledigt|abgeschlossen
        |beendet|ja|zakończone|zakończony|gotowe|tak|terminé|terminée|achevé|fini|oui|terminado|terminada
        |completado|finalizado|sí""",
    "open": """open|in progress|under way|underway|ongoing|started|active|running|wip|on hold|unfinished
        |incomplete|no|n|false|offen|laufend|läuft|in arbeit|begonnen|in bearbeitung|nein|w toku|w trakcie
        |nie|en cours|non|en curso|en progreso|iniciado""",
    "not begun": """not started|planned|pending|to do|todo|future|geplant|nicht begonnen|planowane|à faire
        |prévu|non commencé|pendiente|no iniciado""",
    "dropped": """cancelled|canceled|dropped|void|deleted|storniert|entfallen|abgebrochen|anulowane|annulé
        |cancelado|anulado""",
}
