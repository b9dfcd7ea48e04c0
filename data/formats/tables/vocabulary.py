"""Words that head columns. Accents and case do not matter, nor do endings such as -s and -id."""

# Pairs that name the ends of an edge.
ENDS = (
    "source/target source/destination source/dest src/dst src/dest src/tgt src/trg src/target "
    "src/nbr from/to tail/head tails/heads sources/targets "
    "start/end origin/destination origin/target origin/dest orig/dest "
    "first/second left/right parent/child sender/receiver sender/recipient ego/alter "
    "node/neighbor node/neighbour vertex/neighbor vertex/neighbour focal/neighbor row/col "
    "row/column in/near input/near origen/destino origem/destino de/a de/para desde/hasta von/nach "
    "von/zu quelle/ziel start/ziel source/cible origine/destination origine/destinazione de/vers "
    "van/naar fra/til fran/till da/a od/do z/do от/до откуда/куда источник/цель 起点/终点 始点/終点"
)
LETTER_ENDS = "u/v i/j x/y a/b"
NEIGHBORS = (
    "neighbor neighbour neighboring neighbouring nbr neigh nb adjacent adjacency adj adjoining "
    "border bordering touches conflict conflicting clash clashing incompatible interferes friend "
    "link linked connected connection nachbar nachbarn konflikt voisin voisine limitrophe conflit "
    "vecino vecina colindante limitrofe conflicto vizinho conflito vicini confinanti confina "
    "buren buur "
    "grannar naboer sasiedzi sasiad sousede komsu сосед 邻 隣接"
)

STUDENTS = (
    "student stud stu std pupil candidate cand learner examinee person people participant attendee "
    "delegate user employee matric matriculation matrikel matr mtknr roll rollno adm admission usn "
    "adno upn prn emplid pidm netid sid "
    "estudiante alumno alumna alumnado matricula aluno aluna estudante "
    "discente etudiant etudiante etu eleve candidat schuler studierende studierender teilnehmer "
    "prufling studente studenti matricola allievo leerling cursist elev opiskelija oppilas uczen "
    "indeksu albumu zak hallgato diak neptun ogrenci mahasiswa siswa nim nis pelajar mssv sinhvien "
    "mwanafunzi студент учащ ученик слушател зачет φοιτητ μαθητ طالب طلاب دانشجو סטודנט תלמיד "
    "छात्र विद्यार्थी นักศึกษา นักเรียน 学生 學生 学号 學號 学籍 考生 生徒 受験者 학생 학번"
)
# Those who make exams clash too, but are seldom what a list with students in it is about.
STAFF = (
    "teacher instructor lecturer professor prof tutor staff speaker presenter examiner invigilator "
    "proctor advisor adviser supervisor leader coordinator convenor chair author player dozent "
    "lehrer prufer profesor docente enseignant professeur docent преподават 教师 教員"
)
EXAMS = (
    "exam examination course crse crs module mod subject subj sub paper event meeting talk lecture "
    "workshop committee elective examen curso asignatura materia disciplina exame prova cours "
    "matiere epreuve ue prufung pruefung klausur kurs fach facher modul lehrveranstaltung "
    "veranstaltung vorlesung esame esami corso corsi insegnamento vak vakken tentamen cursus emne "
    "fag eksamen amne kurssi tentti koe przedmiot egzamin predmet zkouska tantargy targy vizsga "
    "ders sinav matakuliah kuliah matkul ujian monhoc hocphan somo экзамен іспит предмет дисциплин "
    "курс μαθημα εξεταση مقرر مادة مساق امتحان درس קורס בחינה विषय परीक्षा วิชา 课程 課程 科目 考试 "
    "考試 試験 授業 講義 과목 시험 강좌"
)
# What may be the exam, or only a part or a kind of it.
MAYBE_EXAMS = (
    "class section crn session unit test activity seminar assessment option choice club project "
    "component cid task job item member klasse classe clase turma"
)
MAYBE_GROUPS = "group team resource gruppe groupe grupo"

KEYS = (
    "id code cd no nr nbr num number key uid reg registration catalog catalogue email mail login "
    "username codigo cod clave numero nummer kod kodu koodi kode codice dni rut номер код шифр "
    "κωδικ رقم رمز كود מספר รหัส 号 號 代码 编码 コード 번호 코드"
)
NAMES = (
    "name title surname forename firstname lastname fullname fname lname description desc nombre "
    "apellido nom prenom intitule libelle nome cognome vorname nachname titel bezeichnung naam "
    "namn navn nimi nazwa imie nazwisko nazev jmeno nev ad adi soyad nama имя фамилия фио название "
    "ονομα اسم שם ชื่อ 名 이름 성명"
)
# What tells something about a student, an exam or an edge, and is none of them.
DETAILS = (
    "date time timestamp day room venue hall building seat location campus duration minutes hours "
    "size capacity type kind mode year yr term semester sem period slot grade mark score result "
    "gpa credit cr ects level status gender sex age dob birth phone address nationality program "
    "programme degree major cohort faculty department dept school college attempt fee note comment "
    "remark weight length distance dist cost area lat lon latitude longitude fecha hora aula sala "
    "salle nota calificacion creditos semestre carrera grado datum uhrzeit raum studiengang "
    "filiere annee ano anno jahr voto cfu data дата оценка аудитор семестр факультет تخصص تاريخ "
    "日期 成绩 成績 教室 专业 学期 学分 学院"
)
DEPARTMENTS = "department dept prefix discipline departamento departement"
# A column that says whether its row's pair is a pair at all.
PRESENCE = (
    "shared common overlap both clash conflict adjacent connected linked edge border touches "
    "enrolled registered takes taking selected comunes compartidos gemeinsame communs"
)
COUNTS = "count cnt total n freq frequency size anzahl cantidad"
OTHER_HEADINGS = "node vertex vertices edge label source target column col var unnamed nodo knoten"
