from django.urls import path

from allocation.web.importing import files, steps

urlpatterns = [
    path("", files.start, name="import"),
    path("template.xlsx", files.template, name="import-template"),
    path("template/<slug:table>.csv", files.template, name="import-template-csv"),
    path("mappings/<int:key>/delete/", files.forget_mapping, name="import-mapping-delete"),
    path("<int:key>/files/", files.change_files, name="import-files"),
    path("<int:key>/cancel/", files.cancel, name="import-cancel"),
    path("<int:key>/mapping.json", files.mapping_file, name="import-mapping"),
    path("<int:key>/rows.csv", files.row_report, name="import-rows"),
    path("<int:key>/columns/", steps.columns, name="import-columns"),
    path("<int:key>/values/", steps.taught_values, name="import-values"),
    path("<int:key>/questions/", steps.questions, name="import-questions"),
    path("<int:key>/preview/", steps.preview, name="import-preview"),
    path("allocations/<int:key>/", steps.office_allocation, name="import-allocation"),
]
