"""The commonest column names of languages that have no file of their own. Their days come from the locale data."""

from allocation.formats.sheets.languages.language import Language
from solvers.times import DAYS


def _headers(code: str, /, **names: str) -> Language:
    headers = {name.strip(): concept for concept, listed in names.items() for name in listed.split(",")}
    return Language(code=code, whole_headers=headers)


ARABIC_AND_PERSIAN = _headers(
    "ar",
    code="رمز المقرر, رقم المقرر, رمز المادة, رقم المادة, رقم المساق, کد درس, شماره درس",
    course="المقرر, المادة, اسم المقرر, اسم المادة, اسم المساق, نام درس",
    section="الشعبة, رقم الشعبة, گروه",
    instructors="المدرس, المحاضر, استاد, نام استاد",
    days="اليوم, الأيام, روز",
    schedule="الوقت, ساعت",
    room="القاعة",
    enrolled="المسجلين, عدد الطلاب, ثبت نام شده",
    capacity="السعة, ظرفیت",
)
CHINESE_AND_JAPANESE = _headers(
    "zh",
    code="课程号, 课程代码, 课程编号, 课号, 課號, 課程代碼, 科目代碼, 科目番号, 科目コード, 時間割コード, 授業コード",
    name="课程名, 课程名称, 課程名稱, 科目名稱, 科目名, 授業科目名, 授業科目, 講義名",
    section="课序号, 班号, 教学班, 教学班号, 班次, 班別, クラス",
    instructors="教师, 任课教师, 授课教师, 上课教师, 教師, 授課教師, 任課教授, 担当教員, 教員名, 担当者",
    days="星期, 曜日",
    **{day: f"周{sign}, 週{sign}, 星期{sign}" for day, sign in zip(DAYS, "一二三四五六日", strict=True)},
    start="开始节次, 开始时间",
    end="结束节次, 结束时间",
    slots="节次, 節次, 時限",
    schedule="时间, 上课时间, 時間, 上課時間, 曜時限, 曜日時限, 曜日・時限, 曜限",
    room="教室, 地点, 上课地点, 地點, 上課地點, 上課教室",
    enrolled="选课人数, 上课人数, 已选人数, 已选, 人数, 選課人數, 修課人數, 履修者数",
    limit="课容量, 限选人数, 人数上限, 人數上限, 限修人數, 定員",
    capacity="容量, 座位数",
    other="学分, 學分, 学时, 単位数, 备注, 備註, 備考, 考试时间",
)
CZECH_AND_POLISH = _headers(
    "pl",
    code="kod, kod przedmiotu, kód předmětu, zkratka",
    course="przedmiot, nazwa przedmiotu, předmět, název předmětu",
    name="nazwa, název",
    instructors="prowadzący, wykładowca, nauczyciel, vyučující, učitel",
    days="dzień, dzień tygodnia, den",
    schedule="godzina, godziny, čas",
    room="místnost, učebna",
    enrolled="liczba studentów, zapisanych, obsazeno, zapsáno",
    limit="limit miejsc",
    capacity="liczba miejsc, kapacita",
)
DUTCH_AND_NORDIC = _headers(
    "nl",
    code="vakcode, cursuscode, kurskod, emnekode, kursuskode",
    course="vak, cursus, emne, kursus, kurssi",
    name="vaknaam, cursusnaam, kursnamn, emnenavn",
    section="groep",
    instructors="docent, docenten, lärare, underviser, opettaja",
    days="dag, veckodag, ukedag, ugedag",
    schedule="tijd, tid",
    start="begintijd, starttijd, starttid",
    end="eindtijd, sluttid",
    room="zaal, lokaal, lokal, lokale",
    enrolled="groepsgrootte, aantal studenten, antal studenter",
    capacity="capaciteit, platser",
)
GREEK = _headers(
    "el",
    code="κωδικός, κωδικός μαθήματος",
    course="μάθημα, τίτλος μαθήματος",
    instructors="διδάσκων, διδάσκοντες, καθηγητής",
    days="ημέρα",
    schedule="ώρα, ώρες",
    room="αίθουσα",
    capacity="χωρητικότητα",
)
INDONESIAN_AND_MALAY = _headers(
    "id",
    code="kode, kode mk, kode mata kuliah, kode matakuliah, kode matkul, kod kursus",
    course="mata kuliah, matakuliah, matkul, nama mata kuliah, nama matakuliah, nama mk, nama kursus",
    section="kelas, kls, kumpulan, seksyen",
    profiles="prodi, program studi",
    instructors="dosen, nama dosen, dosen pengampu, pengajar, pensyarah",
    days="hari",
    schedule="jam, waktu, pukul, jadwal, masa",
    start="mulai, jam mulai, waktu mulai",
    end="selesai, jam selesai, waktu selesai",
    room="ruang, ruangan, bilik",
    enrolled="peserta, jumlah peserta, jumlah mahasiswa, jumlah mhs, jml mhs",
    limit="kuota",
    capacity="kapasitas",
    other="sks",
)
KOREAN = _headers(
    "ko",
    code="학수번호, 과목코드, 교과목코드, 교과목번호, 과목번호",
    name="교과목명, 과목명, 강좌명",
    section="분반, 강좌번호",
    instructors="담당교수, 교수명, 교수, 교강사",
    days="요일",
    slots="교시",
    schedule="강의시간, 수업시간, 시간, 시간표, 수업교시",
    room="강의실",
    enrolled="수강인원, 신청인원, 수강신청인원",
    limit="정원, 제한인원, 수강정원",
    other="학점, 비고",
)
RUSSIAN_AND_UKRAINIAN = _headers(
    "ru",
    code="код, код дисциплины",
    course="дисциплина, предмет, название дисциплины, дисципліна",
    profiles="группа, группы, група",
    instructors="преподаватель, фио преподавателя, викладач",
    days="день, день недели, день тижня",
    date="дата",
    schedule="время, час",
    slots="пара, номер пары",
    start="начало, время начала, початок",
    end="конец, окончание, время окончания, кінець",
    room="аудитория, ауд, кабинет, аудиторія",
    building="корпус",
    enrolled="количество студентов, кількість студентів",
    capacity="вместимость, мест",
)
TURKISH = _headers(
    "tr",
    code="ders kodu, dersin kodu, kodu",
    course="ders, ders adı, ders adi, dersin adı, dersin adi",
    section="şube, şube no",
    instructors="öğretim üyesi, öğretim elemanı, öğretim elemani, öğretim görevlisi",
    days="gün, günler",
    schedule="saat, ders saati",
    start="başlangıç, başlangiç, başlangıç saati, başlangiç saati",
    end="bitiş, bitiş saati",
    room="derslik",
    building="bina",
    enrolled="kayıtlı, kayitli, öğrenci sayısı, öğrenci sayisi",
    limit="kontenjan",
    capacity="kapasite",
    other="akts, kredi",
)
VIETNAMESE = _headers(
    "vi",
    code="mã mh, mã môn học, mã hp, mã học phần",
    name="tên môn học, tên học phần, tên hp",
    section="nhóm, mã lớp",
    instructors="giảng viên, tên giảng viên",
    slots="tiết, tiết học",
    start="tiết bắt đầu, tiết bđ",
    end="tiết kết thúc",
    duration="số tiết",
    schedule="thời gian",
    room="phòng, phòng học",
    enrolled="sĩ số, số sv",
    other="số tc, số tín chỉ",
)
