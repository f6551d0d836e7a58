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
    "year": "year, publication year, year of publication, published, year published, pub year, issued,"
    " السنة, سنة, العام, سنة النشر, عام النشر, سنة الطبع, سنة الطباعة, سنة الإصدار, سال, سال انتشار, سال نشر, سال چاپ",
    "date": "date, publication date, date of publication, date published, pub date, date issued, dc date,"
    " التاريخ, تاريخ النشر, تاريخ الطبع, تاريخ الإصدار, تاريخ النسخ, تاریخ, تاریخ انتشار, تاریخ چاپ, تاریخ کتابت",
    "gregorian": "gregorian, gregorian year, year ce, year ad, السنة الميلادية, التاريخ الميلادي, سنة النشر م, السنة م,"
    " سال میلادی",
    "hijri": "hijri, hijri year, hijri date, year hijri, date hijri, year ah, date ah, السنة الهجرية, التاريخ الهجري,"
    " سنة النشر الهجرية, سنة النشر ه, السنة ه, سال قمری, سال هجری قمری, تاریخ قمری",
    "solar": "solar year, shamsi, jalali, year sh, سال شمسی, سال خورشیدی, سال هجری شمسی, تاریخ شمسی",
    "calendar": "calendar, التقويم, تقویم, گاه شماری",
    "volume": "volume, vol, volume number, part, الجزء, جزء, رقم الجزء, رقم المجلد, جلد, شماره جلد, دوره",
    "issue": "issue, issue number, العدد, عدد, رقم العدد, شماره نشریه, شماره پیاپی",
    "editor": "editor, editors, edited by, المحقق, محقق, تحقيق, المحرر, مصحح, تصحیح, ویراستار, به کوشش",
    "translator": "translator, translators, translated by, المترجم, مترجم, ترجمة",
    "publisher": "publisher, printer, dc publisher, الناشر, ناشر, دار النشر, المطبعة, انتشارات",
    "place": "place, place of publication, publication place, city, مكان النشر, مكان الطبع, محل نشر, محل انتشار",
    "holding_library": "holding library, library, repository, holding institution, المكتبة, جهة الحفظ, مكان الحفظ,"
    " کتابخانه, محل نگهداری",
    "shelfmark": "shelfmark, call number, classmark, رقم الحفظ, رقم الطلب, رقم الاستدعاء, رقم المخطوط,"
    " شماره بازیابی, شماره نسخه, شماره راهنما",
    "rights": "rights, licence, license, copyright, dc rights, الحقوق, حقوق, حقوق النشر, حق نشر",
    "note": "note, notes, remarks, ملاحظات, ملاحظة, الملاحظات, تبصرة, یادداشت, توضیحات",
}


def field_named(heading: str) -> str | None:
    """`document`, a field of a record, or a calendar. Case, spaces and punctuation do not count."""
    return _FIELDS.get(_key(heading)) if len(heading) <= _LONGEST else None


def precedence(heading: str) -> int:
    """Of a known heading: lower for the plainer names of its field."""
    return list(_FIELDS).index(_key(heading))


def _key(heading: str) -> str:
    return re.sub(r"[\W_]", "", bare(heading))


_FIELDS = {_key(name): field for field, names in _NAMES.items() for name in names.split(",")}
