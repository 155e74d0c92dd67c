"""Preset, threshold, and the rules for sleep start and end."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QFormLayout, QSizePolicy, QToolButton, QWidget

from actiscope.counts.te_lindert import CONVERSION_LABELS
from actiscope.epochs import is_converted, possible_epoch_lengths
from actiscope.presets import find_preset, matching_preset, shipped_presets
from actiscope.settings import (
    END_RULE_LABELS,
    MAX_RULE_MINUTES,
    MAX_THRESHOLD,
    NAMED_THRESHOLDS,
    ONSET_LABELS,
    Threshold,
)
from actiscope_app.widgets import NumberBox, choice_box, column, label, row, set_choices, show_choice, tooltip
from actiscope_app.workbench import Workbench


class ScoringPanel(QWidget):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._workbench = workbench
        self.preset = choice_box("Preset", {preset.name: preset.title for preset in shipped_presets()})
        self.preset.setPlaceholderText("Custom settings")
        for at, preset in enumerate(shipped_presets()):
            self.preset.setItemData(at, tooltip(preset.description), Qt.ItemDataRole.ToolTipRole)
        self.thresholds: dict[Threshold, QToolButton] = {}
        for name, value in NAMED_THRESHOLDS.items():
            self._add_threshold(value, f"{name.capitalize()}\n{value:g}", f"Wake above a weighted count of {value:g}")
        self._add_threshold("auto", "Auto\n ", "Derived from this recording's activity")
        self.custom_threshold = NumberBox("Wake threshold", MAX_THRESHOLD)
        self.onset, self.end_rule = (
            choice_box("Sleep start rule", ONSET_LABELS),
            choice_box("Sleep end rule", END_RULE_LABELS),
        )
        self.onset_minutes = NumberBox("Length of the sleep start rule", MAX_RULE_MINUTES, " min")
        self.end_minutes = NumberBox("Length of the sleep end rule", MAX_RULE_MINUTES, " min")
        self.epoch, self.conversion = choice_box("Epoch", {}), choice_box("Conversion to counts", CONVERSION_LABELS)
        self._lay_out()
        change = workbench.change_settings
        self.preset.activated.connect(self._apply_preset)
        self.custom_threshold.valueChanged.connect(lambda value: change("Change the threshold", threshold=value))
        self.onset.activated.connect(lambda: change("Change the sleep start rule", onset=self.onset.currentData()))
        self.onset_minutes.valueChanged.connect(
            lambda value: change("Change the sleep start rule", onset_minutes=value)
        )
        self.end_rule.activated.connect(
            lambda: change("Change the sleep end rule", end_rule=self.end_rule.currentData())
        )
        self.end_minutes.valueChanged.connect(lambda value: change("Change the sleep end rule", end_minutes=value))
        self.epoch.activated.connect(lambda: change("Change the epoch", epoch_s=self.epoch.currentData()))
        self.conversion.activated.connect(
            lambda: change("Change the conversion", conversion=self.conversion.currentData())
        )
        workbench.changed.connect(self._refresh)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Scrolling the panel must not change a setting that happens to pass under the pointer."""
        if event.type() == QEvent.Type.Wheel:
            event.ignore()
            return True
        return False

    def _add_threshold(self, value: Threshold, text: str, tip: str) -> None:
        self.thresholds[value] = choice = QToolButton()
        choice.setText(text)
        choice.setCheckable(True)
        choice.setToolTip(tooltip(tip))
        choice.setAccessibleName(f"Threshold {' '.join(text.split())}")
        choice.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        choice.clicked.connect(lambda: self._workbench.change_settings("Change the threshold", threshold=value))

    def _lay_out(self) -> None:
        self._form = form = QFormLayout()
        form.setVerticalSpacing(5)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for box in (self.onset_minutes, self.end_minutes):
            box.setFixedWidth(68)
        form.addRow("Preset", self.preset)
        form.addRow("Threshold", self.custom_threshold)
        form.addRow(row(*self.thresholds.values(), spacing=3))
        form.addRow("Start", row(self.onset, self.onset_minutes, spacing=3))
        form.addRow("End", row(self.end_rule, self.end_minutes, spacing=3))
        form.addRow("Epoch", self.epoch)
        form.addRow("Counts", self.conversion)
        boxes = (self.preset, self.onset, self.end_rule, self.epoch, self.conversion)
        for field in (*boxes, self.custom_threshold, self.onset_minutes, self.end_minutes):
            field.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            field.installEventFilter(self)
        self.setLayout(column(label("Scoring", "heading"), form, margins=(10, 8)))

    def _apply_preset(self) -> None:
        preset = find_preset(self.preset.currentData())
        self._workbench.commit(
            f"Use the preset {preset.title}", lambda study: replace(study, settings=preset.applied_to(study.settings))
        )

    def _refresh(self) -> None:
        if self._workbench.is_previewing:
            return
        analysis = self._workbench.analysis
        settings, epoch_s = analysis.study.settings, analysis.recording.epoch_s
        preset = matching_preset(settings, epoch_s)
        show_choice(self.preset, preset.name if preset else None)
        for value, choice in self.thresholds.items():
            choice.setChecked(value == settings.threshold)
        self.thresholds["auto"].setText(
            f"Auto\n{analysis.threshold:.0f}" if settings.threshold == "auto" else "Auto\n–"
        )
        self.custom_threshold.show_value(analysis.threshold)
        show_choice(self.onset, settings.onset)
        show_choice(self.end_rule, settings.end_rule)
        self.onset_minutes.show_value(settings.onset_minutes)
        self.end_minutes.show_value(settings.end_minutes)
        self.onset_minutes.setEnabled(settings.onset != "none")
        self.end_minutes.setEnabled(settings.onset != "none" and settings.end_rule == "actiware")
        set_choices(self.epoch, {length: f"{length} s" for length in possible_epoch_lengths(analysis.original)})
        show_choice(self.epoch, epoch_s)
        show_choice(self.conversion, settings.conversion)
        self._form.setRowVisible(self.conversion, is_converted(analysis.original))
