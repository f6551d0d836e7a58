"""What catalogues call the fields of a record, in Arabic, Persian and English."""

import re

from analyzers.text.folding import bare

_LONGEST = 200
_NAMES = {
    "document": "id, document, document id, file, filename, file name, file path, path, folder, pdf, pdf file, scan,"
    " الملف, ملف, اسم الملف, مسار الملف, المسار, المعرف, المجلد, اسم المجلد,"
    " پرونده, نام پرونده, فایل, نام فایل, مسیر فایل, پوشه, نام پوشه, شناسه",
    "title": "title, book title, main title, book name, work, dc title, titre, titel,"
    " العنوان, عنوان, عنوان الكتاب, اسم الكتاب, الكتاب, العنوان الرئيسي, عنوان المخطوط, عنوان المخطوطة, اسم المخطوط,"
    " نام کتاب, عنوان کتاب, عنوان اصلی, نام اثر, عنوان اثر",
    "author": "author, authors, author s, author name, creator, writer, dc creator, auteur, autor, verfasser,"
    " المؤلف, مؤلف, المؤلفون, اسم المؤلف, مؤلف الكتاب, الكاتب, اسم الكاتب, المصنف, تأليف,"
    " نویسنده, نویسندگان, نام نویسنده, نام مؤلف, پدیدآور, پدیدآورنده, پدیدآورندگان, پدیدآوران, نام پدیدآور, مصنف",
    "category": "category, categories, subject, subjects, topic, genre, classification, dc subject,"
    " التصنيف, تصنيف, الموضوع, موضوع, الموضوعات, الفئة, القسم, الفن, رأس الموضوع,"
    " رده, رده بندی, دسته, دسته بندی, طبقه بندی, موضوعات",
    "year": "year, date, publication year, publication date, year of publication, date of publication, published,"
    " year published, date published, pub year, pub date, issued, date issued, dc date, gregorian, gregorian year,"
    " year ce, year ad, السنة, سنة, العام, التاريخ, سنة النشر, تاريخ النشر, عام النشر, سنة الطبع, سنة الطباعة,"
    " تاريخ الطبع, سنة الإصدار, تاريخ الإصدار, السنة الميلادية, التاريخ الميلادي, سنة النشر م, السنة م,"
    " سال, تاریخ, سال انتشار, تاریخ انتشار, سال نشر, تاریخ نشر, سال چاپ, تاریخ چاپ, سال میلادی",
    "hijri": "hijri, hijri year, hijri date, year hijri, date hijri, year ah, date ah, السنة الهجرية, التاريخ الهجري,"
    " سنة النشر الهجرية, سنة النشر ه, السنة ه, سال قمری, سال هجری قمری, تاریخ قمری",
    "solar": "solar year, shamsi, jalali, year sh, سال شمسی, سال خورشیدی, سال هجری شمسی, تاریخ شمسی",
}


def field_named(heading: str) -> str | None:
    """One of document, title, author, category, year, hijri and solar. Case, spaces and punctuation do not count."""
    return _FIELDS.get(_key(heading)) if len(heading) <= _LONGEST else None


def precedence(heading: str) -> int:
    """Of a known heading: lower for the plainer names of its field."""
    return list(_FIELDS).index(_key(heading))


def _key(heading: str) -> str:
    return re.sub(r"[\W_]", "", bare(heading))


_FIELDS = {_key(name): field for field, names in _NAMES.items() for name in names.split(",")}
