"""Other words for the messages that make no sense once a name stands in place of the command that they ask for."""

from sinkbook.core.language import N_, Text

#: By the words with which the message starts. Each may use that message's fields.
REWORDED = {
    "Record it with sinkbook record DIR": N_(
        "Once the periods before it are sealed, record with sinkbook record how the reversal of period {number} was "
        "made good."
    ),
    "To close a query, mend": N_(
        "To close a query, mend the data or give a reason. An open query changes no figure, but it stops a seal."
    ),
    "No listed species is called": N_(
        "No listed species is called “{name}”. Choose another, or pick published values one by one."
    ),
    "There is no project.toml in": N_("There is no project in {folder}. Start one first."),
    "There is no ledger in": N_("There is no ledger in {folder}. The first seal starts one."),
    "Or the name of a published curve": N_("Or the name of a published curve."),
    "{name} may be {species}, but a common name": N_(
        "{name} may be {species}, but a common name is never taken for a species. Give the scientific name."
    ),
    "Run sinkbook check to see them": N_("They are listed among the project's findings."),
    "The {count:,} parcels are listed by": N_("sinkbook land lists the {count:,} parcels."),
    "Requirements still open: {count} ({ids}). sinkbook": N_("Requirements still open: {count} ({ids})."),
    "Conditions that must hold in every period, and are not": N_(
        "Conditions that must hold in every period, and are not confirmed for the one to {day}: {count} ({ids}). "
        "Confirm each before you seal it."
    ),
    "The ledger is sealed under {sealed}, whose": N_(
        "The ledger is sealed under {sealed}, whose credits are of another kind. Put that methodology back."
    ),
    "There is nothing new to seal": N_(
        "There is nothing new to seal. Add the next monitoring, or record a correction."
    ),
}


def without_typing(text: Text) -> Text:
    wording = next((words for start, words in REWORDED.items() if text.message.startswith(start)), None)
    return Text(wording, **text.fields) if wording else text
