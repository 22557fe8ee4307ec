//! The fields of an `ActivityInfo` in Parcel order, with Android's names.
//!
//! The whole `ApplicationInfo` lies in the middle without a length, so every field must be listed
//! to reach the launch mode. A new API level is a few more rows.

use super::NULL;
use super::shape::Shape::{
    self, All, Array, Bundle, Optional, Parcelable, Recursive, Since, String8, String16, Text,
    Value, Words,
};
use crate::extras::Layout::{self, Api31, Api33, Api34, Api35, Api36, Api37};

pub(super) struct Field {
    pub(super) name: &'static str,
    pub(super) role: Role,
    /// From API 37 it is left out if the component's flags have this bit.
    pub(super) inherited_by: u32,
    since: Layout,
    /// The first layout without it.
    before: Option<Layout>,
}

/// The bits of the word that follows a component's name from API 37.
pub(super) mod component_flag {
    pub const ENABLED: u32 = 1;
    pub const EXPORTED: u32 = 1 << 1;
    // Each of these says that the value is the application's.
    pub const PACKAGE: u32 = 1 << 4;
    pub const PROCESS: u32 = 1 << 5;
    pub const META_DATA: u32 = 1 << 6;
    pub const LABEL: u32 = 1 << 7;
    pub const ICON: u32 = 1 << 8;
    pub const LOGO: u32 = 1 << 9;
    pub const BANNER: u32 = 1 << 10;
    /// With `directBootAware` and `isArchived`.
    pub const ALL: u32 = (1 << 11) - 1;
}

use component_flag::{BANNER, ICON, LABEL, LOGO, META_DATA, PACKAGE, PROCESS};

pub(super) const APPLICATION_PACKAGE: &str = "applicationInfo.packageName";
pub(super) const APPLICATION_PROCESS: &str = "applicationInfo.processName";

#[derive(Clone, Copy)]
pub(super) enum Role {
    /// Not interpreted: its shape, and the words that a freshly constructed object writes.
    Kept(Shape, &'static [i32]),
    /// Not interpreted, and usually the package's name.
    PackageAgain,
    Package,
    /// As `PackageAgain`, unless the activity inherits it.
    ApplicationPackage,
    SquashMarker,
    Uid,
    TargetSdk,
    ProcessName,
    Enabled,
    Exported,
    Theme,
    LaunchMode,
    DocumentLaunchMode,
    TaskAffinity,
    TargetActivity,
    Flags,
}

pub(super) fn fields_of(layout: Layout) -> impl Iterator<Item = &'static Field> {
    FIELDS
        .iter()
        .filter(move |it| it.since <= layout && it.before.is_none_or(|end| layout < end))
}

/// `UserHandle.USER_NULL`
const NO_USER: i32 = -10_000;

const LIBRARIES: Shape = Array(&Optional(&Recursive(|| LIBRARY)));

/// `SharedLibraryInfo`
static LIBRARY: Shape = All(&[
    String8,                           // path
    String8,                           // package
    Optional(&Array(&String8)),        // code paths
    String8,                           // name
    Words(3),                          // version, type
    Parcelable,                        // declaring package
    Array(&Value),                     // dependent packages
    LIBRARIES,                         // dependencies
    Words(1),                          // is native
    Since(Api35, &Array(&Parcelable)), // optional dependent packages
    Since(Api36, &Array(&String16)),   // certificate digests
]);

/// `ActivityInfo.WindowLayout`: sizes and gravity, the sizes with their units, and an affinity.
const WINDOW_LAYOUT: Shape = All(&[Words(7), Since(Api37, &Words(4)), String8]);

/// `LibraryAlignmentInfo`: its own length, a name and an error code.
const LIBRARY_ALIGNMENT: Shape = All(&[Words(1), String16, Words(1)]);

const FIELDS: &[Field] = &[
    // PackageItemInfo, after its name and, from API 37, the component's flags.
    known("packageName", Role::Package).inherited_by(PACKAGE),
    int("labelRes").inherited_by(LABEL),
    kept("nonLocalizedLabel", Text, &[1, NULL]),
    int("icon").inherited_by(ICON),
    int("logo").inherited_by(LOGO),
    nullable("metaData", Bundle).inherited_by(META_DATA),
    int("banner").inherited_by(BANNER),
    int_of("showUserIcon", &[NO_USER]),
    int("isArchived").since(Api35).before(Api37),
    // ApplicationInfo
    known("applicationInfo", Role::SquashMarker),
    string("applicationInfo.name"),
    known(APPLICATION_PACKAGE, Role::ApplicationPackage),
    int("applicationInfo.labelRes"),
    kept("applicationInfo.nonLocalizedLabel", Text, &[1, NULL]),
    int("applicationInfo.icon"),
    int("applicationInfo.logo"),
    nullable("applicationInfo.metaData", Bundle),
    int("applicationInfo.banner"),
    int_of("applicationInfo.showUserIcon", &[NO_USER]),
    int("applicationInfo.isArchived").since(Api35),
    known("applicationInfo.taskAffinity", Role::PackageAgain),
    string("applicationInfo.permission"),
    known(APPLICATION_PROCESS, Role::PackageAgain),
    string("applicationInfo.className"),
    int("applicationInfo.theme"),
    int("applicationInfo.flags"),
    int("applicationInfo.privateFlags"),
    int("applicationInfo.privateFlagsExt"),
    int("applicationInfo.requiresSmallestWidthDp"),
    int("applicationInfo.compatibleWidthLimitDp"),
    int("applicationInfo.largestWidthLimitDp"),
    kept("applicationInfo.storageUuid", Optional(&Words(4)), &[0]),
    string("applicationInfo.scanSourceDir"),
    string("applicationInfo.scanPublicSourceDir"),
    string("applicationInfo.sourceDir"),
    string("applicationInfo.publicSourceDir"),
    nullable("applicationInfo.splitNames", Array(&String8)),
    nullable("applicationInfo.splitSourceDirs", Array(&String8)),
    nullable("applicationInfo.splitPublicSourceDirs", Array(&String8)),
    nullable(
        "applicationInfo.splitDependencies",
        Array(&All(&[Words(1), Value])),
    ),
    string("applicationInfo.nativeLibraryDir"),
    string("applicationInfo.secondaryNativeLibraryDir"),
    string("applicationInfo.nativeLibraryRootDir"),
    int("applicationInfo.nativeLibraryRootRequiresIsa"),
    string("applicationInfo.primaryCpuAbi"),
    string("applicationInfo.secondaryCpuAbi"),
    nullable("applicationInfo.resourceDirs", Array(&String8)),
    nullable("applicationInfo.overlayPaths", Array(&String8)),
    string("applicationInfo.seInfo"),
    string("applicationInfo.seInfoUser"),
    nullable("applicationInfo.sharedLibraryFiles", Array(&String8)),
    nullable("applicationInfo.sharedLibraryInfos", LIBRARIES),
    nullable("applicationInfo.optionalSharedLibraryInfos", LIBRARIES).since(Api35),
    string("applicationInfo.dataDir"),
    string("applicationInfo.deviceProtectedDataDir"),
    string("applicationInfo.credentialProtectedDataDir"),
    known("applicationInfo.uid", Role::Uid),
    int("applicationInfo.pccUid").since(Api37),
    int("applicationInfo.minSdkVersion"),
    known("applicationInfo.targetSdkVersion", Role::TargetSdk),
    kept("applicationInfo.longVersionCode", Words(2), &[0, 0]),
    int_of("applicationInfo.enabled", &[1]),
    int("applicationInfo.enabledSetting"),
    int_of("applicationInfo.installLocation", &[-1]),
    string("applicationInfo.manageSpaceActivityName"),
    string("applicationInfo.backupAgentName"),
    int("applicationInfo.backupAgentProcess").since(Api37),
    int("applicationInfo.descriptionRes"),
    int("applicationInfo.uiOptions"),
    int("applicationInfo.fullBackupContent"),
    int("applicationInfo.dataExtractionRulesRes"),
    int("applicationInfo.crossProfile"),
    int("applicationInfo.networkSecurityConfigRes"),
    int_of("applicationInfo.category", &[-1]),
    int("applicationInfo.targetSandboxVersion"),
    string("applicationInfo.classLoaderName"),
    nullable("applicationInfo.splitClassLoaderNames", Array(&String8)),
    int("applicationInfo.compileSdkVersion"),
    string("applicationInfo.compileSdkVersionCodename"),
    string("applicationInfo.appComponentFactory"),
    int("applicationInfo.iconRes"),
    int("applicationInfo.roundIconRes"),
    int_of("applicationInfo.hiddenApiPolicy", &[-1]),
    int("applicationInfo.hiddenUntilInstalled"),
    string("applicationInfo.zygotePreloadName"),
    string("applicationInfo.zygotePreloadNativeLib").since(Api37),
    string("applicationInfo.zygotePreloadNativeFunc").since(Api37),
    int_of("applicationInfo.gwpAsanMode", &[-1]),
    int_of("applicationInfo.memtagMode", &[-1]),
    int_of("applicationInfo.nativeHeapZeroInitialized", &[-1]),
    int_of("applicationInfo.requestRawExternalStorageAccess", &[1]),
    kept("applicationInfo.createTimestamp", Words(2), &[0, 0]).since(Api33),
    kept(
        "applicationInfo.appClassNamesByProcess",
        Array(&All(&[String16, String16])),
        &[0],
    )
    .since(Api33),
    int("applicationInfo.localeConfigRes").since(Api33),
    int_of("applicationInfo.allowCrossUidActivitySwitchFromBelow", &[1]).since(Api35),
    int("applicationInfo.pageSizeAppCompatFlags").since(Api36),
    int("applicationInfo.isAppLockSupported").since(Api37),
    int("applicationInfo.isAppLockEnabled").since(Api37),
    nullable(
        "applicationInfo.unalignedNativeLibraries",
        Array(&Optional(&LIBRARY_ALIGNMENT)),
    )
    .since(Api37),
    nullable(
        "applicationInfo.knownActivityEmbeddingCerts",
        Array(&String16),
    )
    .since(Api33),
    // ComponentInfo
    known("processName", Role::ProcessName).inherited_by(PROCESS),
    string("splitName"),
    nullable("attributionTags", Array(&String8)),
    int("descriptionRes"),
    known("enabled", Role::Enabled).before(Api37),
    known("exported", Role::Exported).before(Api37),
    int("directBootAware").before(Api37),
    // ActivityInfo
    known("theme", Role::Theme),
    known("launchMode", Role::LaunchMode),
    known("documentLaunchMode", Role::DocumentLaunchMode),
    string("permission"),
    known("taskAffinity", Role::TaskAffinity),
    known("targetActivity", Role::TargetActivity),
    string("launchToken"),
    known("flags", Role::Flags),
    int("privateFlags"),
    int_of("screenOrientation", &[-1]),
    int("configChanges"),
    int("softInputMode"),
    int("uiOptions"),
    string("parentActivityName"),
    int("persistableMode"),
    int("maxRecents"),
    int("lockTaskLaunchMode"),
    kept("windowLayout", Optional(&WINDOW_LAYOUT), &[0]),
    int_of("resizeMode", &[2]),
    string("requestedVrComponent"),
    int_of("rotationAnimation", &[-1]),
    int("colorMode"),
    int("maxAspectRatio"),
    int("minAspectRatio"),
    int("supportsSizeChanges"),
    nullable("knownActivityEmbeddingCerts", Array(&String16)).since(Api33),
    string("requiredDisplayCategory").since(Api34),
    int("requireContentUriPermissionFromCaller").since(Api35),
];

impl Field {
    const fn since(self, since: Layout) -> Self {
        Self { since, ..self }
    }

    const fn before(self, end: Layout) -> Self {
        Self {
            before: Some(end),
            ..self
        }
    }

    const fn inherited_by(self, flag: u32) -> Self {
        Self {
            inherited_by: flag,
            ..self
        }
    }
}

const fn known(name: &'static str, role: Role) -> Field {
    Field {
        name,
        role,
        inherited_by: 0,
        since: Api31,
        before: None,
    }
}

const fn kept(name: &'static str, shape: Shape, fresh: &'static [i32]) -> Field {
    known(name, Role::Kept(shape, fresh))
}

const fn nullable(name: &'static str, shape: Shape) -> Field {
    kept(name, shape, &[NULL])
}

const fn string(name: &'static str) -> Field {
    nullable(name, String8)
}

const fn int(name: &'static str) -> Field {
    int_of(name, &[0])
}

const fn int_of(name: &'static str, fresh: &'static [i32; 1]) -> Field {
    kept(name, Words(1), fresh)
}
